//! `include_dir!` does not tell Cargo of new files in the folders that it builds in.

fn main() {
    println!("cargo::rerun-if-changed=corpus");
    println!("cargo::rerun-if-changed=snapshots/reference");
}
