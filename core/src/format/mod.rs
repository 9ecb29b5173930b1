//! Reads and writes task-set files, and draws schedules as text and as SVG.

pub(crate) mod case;
pub(crate) mod decimal;
pub mod draw;
pub(crate) mod explain;
mod folder;
pub(crate) mod json;
mod read;
pub(crate) mod text;
pub(crate) mod time_scale;

pub use case::{Case, Labels};
pub(crate) use folder::files_below;
pub use read::{
    ColumnUse, Columns, Entry, FileFormat, MAX_FILE_BYTES, Overrides, ReadError, Reading, TableUse,
    read, read_with_columns,
};
pub(crate) use read::{log, parse_constraint};
pub(crate) use time_scale::TimeScale;
