//! The `forq` command.

mod cli;

use cli::status::Status;

#[global_allocator]
static ALLOCATOR: cli::allocator::Allocator = cli::allocator::Allocator;

fn main() {
    // The exit status is always one of the four that the manual names, even after a fault.
    std::panic::set_hook(Box::new(|panic| {
        cli::output::complain(&format!("error: internal error, please report it: {panic}"));
        Status::Error.exit()
    }));
    cli::run().exit()
}
