//! The lines of a text's parts. serde gives no positions, but it lends slices of the text.

pub struct Lines<'text> {
    text: &'text str,
    /// The limit on a file's size keeps these within 32 bits.
    breaks: Vec<u32>,
}

impl<'text> Lines<'text> {
    pub fn new(text: &'text str) -> Self {
        Self { text, breaks: text.match_indices('\n').map(|(at, _)| at as u32).collect() }
    }

    /// The line on which `part` starts, if it is a slice of the text and not a copy.
    pub fn of(&self, part: &str) -> Option<usize> {
        let offset = part.as_ptr().addr().checked_sub(self.text.as_ptr().addr())?;
        let is_slice = offset <= self.text.len();
        is_slice.then(|| self.breaks.partition_point(|&at| (at as usize) < offset) + 1)
    }
}
