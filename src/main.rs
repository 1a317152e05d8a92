//! The `mumph` command.

#[global_allocator]
static ALLOCATOR: mumph::cli::Allocator = mumph::cli::Allocator;

fn main() -> std::process::ExitCode {
    mumph::cli::main()
}
