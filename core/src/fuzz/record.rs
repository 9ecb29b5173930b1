//! The file in which a fuzzing process records its progress, so that a crash does not lose it.

use std::fs::{self, File};
use std::io;
use std::os::unix::fs::FileExt;
use std::path::Path;

#[derive(Clone, Debug, Default)]
pub struct Record {
    pub state: State,
    pub compared: u64,
    pub known_failures: u64,
    pub input: Vec<u8>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::FromRepr)]
#[repr(u8)]
pub enum State {
    #[default]
    BetweenInputs,
    Testing,
    /// libFuzzer has ended the process normally.
    Ended,
}

impl Record {
    pub fn write(&self, file: &File) -> io::Result<()> {
        let numbers =
            [self.compared, self.known_failures, self.input.len() as u64].map(u64::to_le_bytes);
        file.write_all_at(&[&[self.state as u8], numbers.as_flattened(), &self.input].concat(), 0)
    }

    /// Reads the records that the fuzzing processes have written to `folder`.
    pub fn read_all(folder: &Path) -> io::Result<Vec<Self>> {
        fs::read_dir(folder)?
            .map(|entry| Ok(Self::parse(&fs::read(entry?.path())?).unwrap_or_default()))
            .collect()
    }

    fn parse(bytes: &[u8]) -> Option<Self> {
        let (&state, rest) = bytes.split_first()?;
        let (numbers, input) = rest.split_at_checked(24)?;
        let number = |index: usize| u64::from_le_bytes(numbers.as_chunks().0[index]);
        let input = input.get(..number(2) as usize)?.to_vec();
        Some(Self {
            state: State::from_repr(state)?,
            compared: number(0),
            known_failures: number(1),
            input,
        })
    }
}
