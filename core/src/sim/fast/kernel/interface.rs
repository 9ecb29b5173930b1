//! What every kernel offers.

use crate::sim::fast::observer::Observer;

pub trait Kernel {
    /// Sets the kernel to a packed [`state`](crate::sim::fast::state).
    fn load(&mut self, state: &[u64]);

    /// Packs the kernel's state into `state`.
    fn save(&mut self, state: &mut [u64]);

    /// Runs the hyperperiod that begins at the observer's `start`, up to its `until`. The kernel
    /// then holds the next state if that is the hyperperiod's end, and nothing of use otherwise.
    fn run(&mut self, observer: &mut Observer<'_>);
}
