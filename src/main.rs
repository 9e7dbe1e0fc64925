//! The `lvcert` binary.

fn main() -> std::process::ExitCode {
    lvcert::cli::main()
}
