//! Work on all cores, with results that do not depend on how many there are.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::sync_channel;

/// Hands `work(0)`, `work(1)`, … to `take` in that order, until `count` are done or it says `false`.
pub fn in_order<T: Send>(
    count: u64,
    work: impl Fn(u64) -> T + Sync,
    mut take: impl FnMut(T) -> bool,
) {
    if count == 1 {
        take(work(0));
        return;
    }
    let next = &AtomicU64::new(0);
    let work = &work;
    rayon::in_place_scope(|scope| {
        // Bounded, so that a slow reader of the results holds the work back.
        let (done, results) = sync_channel(1024);
        for done in vec![done; rayon::current_num_threads()] {
            scope.spawn(move |_| {
                let numbers = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
                numbers.take_while(|&it| it < count).all(|it| done.send((it, work(it))).is_ok());
            });
        }
        let mut waiting = BTreeMap::new();
        let mut due = 0;
        for (number, result) in results {
            waiting.insert(number, result);
            while let Some(result) = waiting.remove(&due) {
                due += 1;
                if !take(result) {
                    return;
                }
            }
        }
    });
}
