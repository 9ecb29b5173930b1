//! The corpus is compiled into the library, so a new file in it must cause a rebuild.

fn main() {
    println!("cargo::rerun-if-changed=corpus");
}
