//! The native half of the Python package. It uses only the library's public API, and `forq/` wraps it for users.

mod answer;
mod automaton;
mod errors;
mod question;
mod running;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use super::answer::Answer;
    #[pymodule_export]
    use super::automaton::{Automaton, Prepared};
    #[pymodule_export]
    use super::question::Question;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
