//! The `arcpack` command.

// The library leaves the allocator alone, since Python runs it in a process that is not ours.
mod allocator;

#[global_allocator]
static ALLOCATOR: allocator::Allocator = allocator::Allocator;

fn main() -> std::process::ExitCode {
    arcpack::internal::run_command(std::env::args_os().collect(), None).into()
}
