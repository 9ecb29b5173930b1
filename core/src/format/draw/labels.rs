//! The names in front of the lanes.

use std::collections::HashSet;

use crate::format::case::Case;
use crate::format::text::shortened;

/// A label for each task, at most `width` columns wide. No two are the same.
pub fn lane_labels(case: &Case, width: usize) -> Vec<String> {
    let tasks = 0..case.set.tasks().len();
    let labels: Vec<_> =
        tasks.clone().map(|task| shortened(&case.labels.task(task), width)).collect();
    let different: HashSet<_> = labels.iter().map(|label| label.trim()).collect();
    if different.len() == labels.len() {
        return labels;
    }
    let numbered = |task: usize| {
        let number = format!(" #{}", task + 1);
        shortened(&case.labels.name_alone(task), width - number.len()) + &number
    };
    tasks.map(numbered).collect()
}
