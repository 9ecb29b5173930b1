//! Chooses which of the sets that the `deep` target has found should go into `corpus/deep/`.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::category::{Category, Ending, LIMITS, Score};
use super::property::Property;
use super::triage::File;
use crate::corpus::Known;
use crate::format::Case;
use crate::fuzz::decode;
use crate::generate::limits::Limits;
use crate::model::{Rules, TaskSet, Verdict};
use crate::oracle::{Disagreement, Effort, agree, lineup};
use crate::sim::{Budget, Fast, Simulator};

/// A set with fewer hyperperiods than this is not worth a case.
const SHALLOW: u64 = 5;

/// Depth beyond this many hyperperiods is not rewarded, since every replay of the corpus has to
/// simulate it.
const DEEP_ENOUGH: u64 = 3000;

/// The files of `corpus/deep/` that change, and how many of their cases do.
#[derive(Default)]
pub struct Deepened {
    pub files: Vec<File>,
    pub cases: usize,
    /// How many sets would have been saved if a second simulator had reached their verdict.
    pub unconfirmed: usize,
}

/// Saves the deepest of `inputs` in each category, if it is deeper than all `known` cases of that
/// category.
pub fn deepen(known: &[Known], inputs: &[Vec<u8>]) -> Result<Deepened, Disagreement> {
    let mut to_beat = BTreeMap::new();
    let mut filed = BTreeMap::new();
    for Known { origin, case } in known {
        let verdict = Fast::DEFAULT.verdict(&case.set, &Budget::jobs(Effort::THOROUGH.jobs));
        let Some(score) = Score::with_verdict(&case.set, &verdict) else { continue };
        let record = to_beat.entry(score.category).or_insert(0);
        *record = capped_depth(score).max(*record);
        if origin.starts_with(&format!("corpus/deep/{}:", file_name(score.category.limits))) {
            filed.insert(score.category, case.clone());
        }
    }

    let sets = inputs.iter().map(|bytes| decode(Property::Deep.family(), bytes));
    let mut finds: Vec<_> = sets.filter_map(|set| Some((Score::of(&set)?, set))).collect();
    finds.retain(|(score, _)| score.hyperperiods >= SHALLOW);
    finds.sort_by_key(|(score, set)| {
        (Reverse(capped_depth(*score)), score.hyperperiods, set.tasks().len())
    });
    let mut deepened = Deepened::default();
    let mut changed_limits = Vec::new();
    for (score, set) in finds {
        if to_beat.get(&score.category).is_some_and(|&record| capped_depth(score) <= record) {
            continue;
        }
        let Some(verdict) = confirmed_verdict(&set)? else {
            deepened.unconfirmed += 1;
            continue;
        };
        to_beat.insert(score.category, capped_depth(score));
        filed.insert(score.category, case(score, set, verdict));
        changed_limits.push(score.category.limits);
        deepened.cases += 1;
    }
    let changed = (0..LIMITS.len()).filter(|limits| changed_limits.contains(limits));
    deepened.files = changed.map(|limits| file(limits, &filed)).collect();
    Ok(deepened)
}

fn capped_depth(score: Score) -> u64 {
    score.hyperperiods.min(DEEP_ENOUGH)
}

/// The verdict, if at least two simulators reach it.
fn confirmed_verdict(set: &TaskSet) -> Result<Option<Verdict>, Disagreement> {
    let simulators = lineup(&[]);
    let agreement = agree(set, &simulators, Effort::THOROUGH).map_err(|disagreement| {
        Disagreement::new(format!("{disagreement}\n\n{}", Case::from(set.clone()).to_yaml()))
    })?;
    Ok((simulators.len() - agreement.without_verdict.len() >= 2).then_some(agreement.verdict))
}

fn case(score: Score, set: TaskSet, verdict: Verdict) -> Case {
    let what = match score.category.ending {
        Ending::Failure => "fails-after",
        Ending::Cycle => "cycle-of",
    };
    let name = format!("{what}-{}-{}", score.hyperperiods, rules_name(set.rules()));
    Case { name: Some(name), expect: Some(verdict.into()), ..set.into() }
}

fn rules_name(rules: Rules) -> String {
    let preemption = if rules.preemptive { "preemptive" } else { "nonpreemptive" };
    let late_jobs = if rules.overrun { "overrun".into() } else { rules.late_jobs.to_string() };
    format!("{}-{preemption}-{late_jobs}", rules.tie_break)
}

fn file_name(limits: usize) -> String {
    let Limits { max_tasks, max_k, offsets, .. } = LIMITS[limits];
    format!("tasks-{max_tasks}-k-{max_k}{}.yaml", if offsets { "-offsets" } else { "" })
}

fn file(limits: usize, filed: &BTreeMap<Category, Case>) -> File {
    let Limits { max_tasks, max_k, offsets, .. } = LIMITS[limits];
    let with_offsets = if offsets { ", with offsets" } else { "" };
    let cases = filed.iter().filter(|(category, _)| category.limits == limits);
    let documents: Vec<_> = cases.map(|(_, case)| case.to_yaml()).collect();
    let content = format!(
        "# Late failures and long cycles of up to {max_tasks} tasks with k ≤ {max_k}{with_offsets}.\n\
         # `just deepen` writes this file. The number in a name counts hyperperiods.\n{}",
        documents.join("---\n")
    );
    File { path: file_name(limits), content: content.into() }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixtures::{figure_4, set_of};
    use crate::generate::bytes::encode;

    #[test]
    fn only_a_deeper_find_replaces_a_case() {
        let fails_after_36 = set_of(&[(6, 4, 2, 7), (6, 5, 2, 5), (6, 5, 2, 8)]);
        let cycle_of_43 = set_of(&[(12, 8, 1, 6), (12, 5, 3, 7), (12, 10, 2, 8)]);
        let origin = "corpus/deep/tasks-3-k-8.yaml:3".into();
        let known = [Known { origin, case: cycle_of_43.clone().into() }];
        let inputs = [&fails_after_36, &cycle_of_43, &figure_4()].map(encode);

        let Deepened { files, cases, unconfirmed } = deepen(&known, &inputs).unwrap();
        assert_eq!((files.len(), cases, unconfirmed), (1, 1, 0));
        assert_eq!(files[0].path, "tasks-3-k-8.yaml");
        let text = String::from_utf8_lossy(&files[0].content);
        assert!(
            text.contains("fails-after-36-edf-nonpreemptive-skip") && text.contains("time: 216")
        );
        assert!(text.ends_with(&known[0].case.to_yaml()), "{text}");
        assert!(deepen(&known, &inputs[1..]).unwrap().files.is_empty());
    }
}
