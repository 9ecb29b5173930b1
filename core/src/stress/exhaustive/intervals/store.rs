//! The nodes that wait to be expanded, and those that have been.
//!
//! Nothing here depends on the order of a hash table, so a search takes the same course on every
//! machine.

use std::collections::VecDeque;
use std::hash::{BuildHasher, Hasher};

use hashbrown::{DefaultHashBuilder, HashMap, HashTable};
use smallvec::SmallVec;

use super::scheduler::Successor;
use super::state::{Node, State};
use crate::model::{TaskSet, Ticks, Time};

/// The nodes that have been reached in the segments after the current one.
#[derive(Default)]
pub struct Frontier<const WORDS: usize> {
    segments: VecDeque<HashTable<Node<WORDS>>>,
    hasher: DefaultHashBuilder,
    len: usize,
}

/// Every node that has been taken up, in the order of time.
pub struct Visited<const WORDS: usize> {
    nodes: Vec<Node<WORDS>>,
    /// The start of each segment that has been entered, and the position of its first node.
    segments: Vec<(Time, usize)>,
    /// Segments that have the same future share an index, under the start of the first of them.
    indexes: HashMap<Time, Index>,
    /// From this instant on the releases repeat, after a hyperperiod if that fits a [`Time`].
    last_offset: Time,
    hyperperiod: Option<Time>,
}

/// Finds the nodes of a list that have a given state.
#[derive(Default)]
struct Index {
    positions: HashTable<u32>,
    hasher: DefaultHashBuilder,
}

impl<const WORDS: usize> Frontier<WORDS> {
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// An upper bound on the memory that the nodes take. A hash table may be less than half full,
    /// and it briefly keeps its old slots while it grows.
    pub fn bytes(&self) -> u64 {
        (self.len * (size_of::<Node<WORDS>>() + 1) * 7 / 2) as u64
    }

    /// Widens the nodes of the same state whose intervals `node` touches, or else adds it. Gives the
    /// number of intervals that it was compared with.
    #[inline]
    pub fn add(&mut self, Successor { segments_ahead, node }: Successor<WORDS>) -> u64 {
        if self.segments.len() < segments_ahead {
            self.segments.resize_with(segments_ahead, Default::default);
        }
        let nodes = &mut self.segments[segments_ahead - 1];
        let hash_of = |node: &Node<WORDS>| hash(&self.hasher, &node.state);
        let (mut compared, mut is_joined) = (0, false);
        for other in nodes.iter_hash_mut(hash_of(&node)).filter(|it| it.state == node.state) {
            compared += 1;
            is_joined |= other.join(&node);
        }
        if !is_joined {
            nodes.insert_unique(hash_of(&node), node, hash_of);
            self.len += 1;
        }
        compared
    }

    /// Takes out the nodes of the next segment, which becomes the current one.
    ///
    /// They are sorted, which hides the order of the hash table. It also makes the search quicker,
    /// because similar states have similar successors, which are then still in the cache.
    pub fn advance(&mut self) -> Vec<Node<WORDS>> {
        let mut nodes = Vec::from_iter(self.segments.pop_front().unwrap_or_default());
        self.len -= nodes.len();
        nodes.sort_unstable_by(|one, other| {
            (&one.state, one.first).cmp(&(&other.state, other.first))
        });
        nodes.dedup_by(|next, last| next.state == last.state && last.join(next));
        nodes
    }
}

impl<const WORDS: usize> Visited<WORDS> {
    pub fn new(set: &TaskSet) -> Self {
        Self {
            nodes: Vec::new(),
            segments: Vec::new(),
            indexes: HashMap::new(),
            last_offset: set.tasks().iter().map(|task| task.offset).fold(0, Ticks::max).into(),
            hyperperiod: set.hyperperiod_time(),
        }
    }

    pub fn nodes(&self) -> &[Node<WORDS>] {
        &self.nodes
    }

    /// An upper bound on the memory that is spent on segments, and not on nodes.
    pub fn bytes_of_segments(&self) -> u64 {
        32 * self.segments.len() as u64 + 256 * self.indexes.len() as u64
    }

    /// The start and the nodes of each segment that has been entered, the latest first.
    pub fn latest_first(&self) -> impl Iterator<Item = (Time, &[Node<WORDS>])> {
        let mut end = self.nodes.len();
        self.segments.iter().rev().map(move |&(start, first)| {
            (start, &self.nodes[first..std::mem::replace(&mut end, first)])
        })
    }

    /// Begins the segment at `start`, which is later than all before it.
    pub fn enter(&mut self, start: Time) -> VisitedSegment<'_, WORDS> {
        let first_alike = match (start.checked_sub(self.last_offset), self.hyperperiod) {
            (Some(since), Some(hyperperiod)) => self.last_offset + since % hyperperiod,
            _ => start,
        };
        self.segments.push((start, self.nodes.len()));
        let index = self.indexes.entry(first_alike).or_default();
        VisitedSegment { nodes: &mut self.nodes, index }
    }
}

/// What has been visited in one segment, in this hyperperiod and in all earlier ones.
pub struct VisitedSegment<'a, const WORDS: usize> {
    nodes: &'a mut Vec<Node<WORDS>>,
    index: &'a mut Index,
}

type Intervals = SmallVec<[(Ticks, Ticks); 4]>;

impl<const WORDS: usize> VisitedSegment<'_, WORDS> {
    pub fn covers(&self, node: &Node<WORDS>) -> bool {
        gaps(node, self.intervals(&node.state)).is_empty()
    }

    /// Adds the parts of `node` that have not been visited. Gives the number of intervals that it
    /// was compared with.
    pub fn add_new_parts(&mut self, node: Node<WORDS>) -> u64 {
        let visited = self.intervals(&node.state);
        let compared = visited.len() as u64;
        for (first, last) in gaps(&node, visited) {
            self.index.push(self.nodes, Node { first, last, ..node });
        }
        compared
    }

    fn intervals(&self, state: &State<WORDS>) -> Intervals {
        let nodes = self.index.find(self.nodes, state).map(|position| &self.nodes[position]);
        nodes.map(|node| (node.first, node.last)).collect()
    }
}

/// The parts of the interval of `node` that none of the `covered` intervals has.
fn gaps<const WORDS: usize>(node: &Node<WORDS>, mut covered: Intervals) -> Intervals {
    covered.sort_unstable();
    let mut gaps = Intervals::new();
    let mut from = node.first;
    for (first, last) in covered.into_iter().take_while(|&(first, _)| first <= node.last) {
        if from < first {
            gaps.push((from, first - 1));
        }
        from = from.max(last + 1);
    }
    if from <= node.last {
        gaps.push((from, node.last));
    }
    gaps
}

impl Index {
    #[inline]
    fn find<const WORDS: usize>(
        &self,
        nodes: &[Node<WORDS>],
        state: &State<WORDS>,
    ) -> impl Iterator<Item = usize> {
        let candidates = self.positions.iter_hash(hash(&self.hasher, state));
        candidates.map(|&it| it as usize).filter(move |&position| nodes[position].state == *state)
    }

    /// Appends `node` to the list, and remembers where it is.
    #[inline]
    fn push<const WORDS: usize>(&mut self, nodes: &mut Vec<Node<WORDS>>, node: Node<WORDS>) {
        let position = u32::try_from(nodes.len()).expect("a budget is less than 2^32 states");
        nodes.push(node);
        let hash_at = |&position: &u32| hash(&self.hasher, &nodes[position as usize].state);
        self.positions.insert_unique(hash_at(&position), position, hash_at);
    }
}

#[inline]
fn hash<const WORDS: usize>(builder: &DefaultHashBuilder, state: &State<WORDS>) -> u64 {
    let mut hasher = builder.build_hasher();
    state.iter().for_each(|&word| hasher.write_u64(word));
    hasher.finish()
}
