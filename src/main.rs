//! The `forq` command.

mod cli;

fn main() {
    // The exit status is always one of the four that the manual names, even after a fault.
    std::panic::set_hook(Box::new(|panic| {
        cli::output::complain(&format!("error: internal error, please report it: {panic}"));
        std::process::exit(cli::Status::Error as i32);
    }));
    std::process::exit(cli::run() as i32);
}
