//! Asks several copies of an implementation at once, and delivers the answers in the sets' order.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::channel;
use std::thread;

use super::asker::{Answers, Asker};
use super::options::Options;
use crate::validate::judge::Session;
use crate::validate::subject::Fault;
use crate::validate::suite::Suite;

/// Asks about these sets of the shard, using `first` and as many more copies as the options allow.
/// `take` gets each set's answers, and returns whether to continue. If one of the extra copies has
/// a fault as it exits, that fault is returned.
pub fn ask_in_order(
    first: &mut Asker,
    options: &Options,
    suite: &Suite,
    sets: Range<u64>,
    mut take: impl FnMut(Answers) -> bool,
) -> Option<Fault> {
    let next = AtomicU64::new(sets.start);
    let ask_next = |asker: &mut Asker| {
        let nth = (!asker.session.is_over())
            .then(|| next.fetch_add(1, Relaxed))
            .filter(|&it| it < sets.end)?;
        Some((nth, asker.ask_trial(suite.get(options.shard.case(nth)))))
    };
    thread::scope(|scope| {
        let (sender, receiver) = channel();
        let further = 1..(options.jobs as u64).min(sets.end.saturating_sub(sets.start));
        let copies = further.map_while(|_| first.session.another_subject()).map(|mut subject| {
            let (sender, ask_next) = (sender.clone(), &ask_next);
            let (declared, ends_at, shared) = (
                first.session.declared.clone(),
                first.session.ends_at,
                first.has_wrong_verdict.clone(),
            );
            let known = first.known;
            scope.spawn(move || {
                let mut session = Session::new(&mut *subject, declared, options.timeout);
                (session.running, session.ends_at) = (false, ends_at);
                let mut asker = Asker::new(session, known, options.patience);
                asker.has_wrong_verdict = shared;
                // A copy that cannot start leaves its sets to the others.
                let has_started = asker.session.make_ready();
                while ask_next(&mut asker).is_some_and(|answers| sender.send(answers).is_ok()) {}
                let at_exit = asker.session.finish().err();
                let Session { failed_start, cannot_restart, unanswered, .. } = asker.session;
                (at_exit, failed_start, cannot_restart.filter(|_| has_started), unanswered)
            })
        });
        let copies: Vec<_> = copies.collect();
        drop(sender);

        let (mut waiting, mut due, mut goes_on) = (BTreeMap::new(), sets.start, true);
        while let Some(answers) = ask_next(first).or_else(|| receiver.recv().ok()) {
            waiting.extend(receiver.try_iter().chain([answers]));
            while let Some(answers) = waiting.remove(&due).filter(|_| goes_on) {
                (due, goes_on) = (due + 1, take(answers));
            }
            if !goes_on {
                next.store(sets.end, Relaxed);
            }
        }
        let mut fault_at_exit = None;
        for copy in copies {
            let (at_exit, at_start, cannot_restart, unanswered) =
                copy.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            fault_at_exit = fault_at_exit.or(at_exit);
            first.session.failed_start = first.session.failed_start.take().or(at_start);
            first.session.cannot_restart = first.session.cannot_restart.take().or(cannot_restart);
            first.session.unanswered = first.session.unanswered.take().or(unanswered);
        }
        fault_at_exit
    })
}
