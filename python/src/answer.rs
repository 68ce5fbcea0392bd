//! A report, whose parts become Python objects only when they are asked for.

use std::sync::Arc;

use forq::{Report, Side, Step};
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyBytes, PyDict};

use crate::errors::exception;

type Steps<'py> = Vec<Bound<'py, PyDict>>;
/// Its text, stem and period, and whether its steps are named letters.
type Word<'py> = (String, Steps<'py>, Steps<'py>, bool);

#[pyclass(frozen, module = "forq._native")]
pub struct Answer(pub Arc<Report>);

#[pymethods]
impl Answer {
    #[getter]
    fn holds(&self) -> bool {
        self.0.verdict.holds()
    }

    #[getter]
    fn accepted_by(&self) -> Option<&'static str> {
        self.0.accepted_by.map(|side| if side == Side::Left { "left" } else { "right" })
    }

    fn counterexample<'py>(&self, py: Python<'py>) -> PyResult<Option<Word<'py>>> {
        let Some(word) = self.0.verdict.counterexample() else { return Ok(None) };
        let dict = |step: Step| step.values().into_py_dict(py);
        let stem = word.stem_steps().map(dict).collect::<PyResult<_>>()?;
        let has_letters = word.period_steps().any(|step| step.letter().is_some());
        Ok(Some((
            word.to_string(),
            stem,
            word.period_steps().map(dict).collect::<PyResult<_>>()?,
            has_letters,
        )))
    }

    fn stats<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let stats = &self.0.stats;
        let counts = [
            ("minimal_stems", stats.minimal_stems),
            ("maximal_stems", stats.maximal_stems),
            ("periods", stats.periods),
            ("anchors", stats.anchors),
            ("sources", stats.sources),
        ];
        let dict = counts.into_py_dict(py)?;
        dict.set_item("steps", &stats.steps)?;
        dict.set_item("classes", stats.classes)?;
        Ok(dict)
    }

    fn certificate<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyBytes>>> {
        let Some(certificate) = &self.0.certificate else { return Ok(None) };
        let mut bytes = Vec::new();
        py.detach(|| certificate.write_to(&mut bytes)).map_err(exception)?;
        Ok(Some(PyBytes::new(py, &bytes)))
    }
}
