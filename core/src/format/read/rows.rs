//! Splits a table's text into rows, and finds its separator and its header.

use super::record::Source;
use super::{Place, ReadError, header};

/// How far down the header may stand.
const MAX_TITLE_ROWS: usize = 1000;

/// A row that is not empty. Its cells are trimmed.
pub struct Row {
    pub place: Place,
    pub cells: Vec<String>,
    pub commented: bool,
    /// Whether a quote in it swallows what look like further rows.
    pub runs_on: bool,
}

pub struct Layout {
    pub separator: u8,
    /// The header's position among the rows.
    pub header: usize,
}

pub fn rows<'a>(source: &'a Source, separator: u8) -> impl Iterator<Item = Row> + 'a {
    let mut reader = csv::ReaderBuilder::new();
    reader.has_headers(false).flexible(true).delimiter(separator);
    // Flexible records of valid UTF-8 from memory have no way to fail.
    let records = reader.from_reader(source.text.as_bytes()).into_records().map_while(Result::ok);
    records.filter_map(move |record| {
        let offset = record.position().map_or(0, |position| position.byte() as usize);
        let raw = source.text.get(offset..).unwrap_or_default().trim_start_matches('\n');
        let mut cells: Vec<String> = record.iter().map(unquoted).collect();
        if separator == b' ' {
            cells.retain(|cell| !cell.is_empty());
        }
        let first = cells.first().map_or("", String::as_str);
        let commented =
            (first.starts_with('#') && !is_spreadsheet_error(first)) || first.starts_with("//");
        let runs_on = record.iter().flat_map(|cell| cell.lines().skip(1)).any(|line| {
            separator != b' '
                && line.contains(char::from(separator))
                && line.contains(char::is_numeric)
        });
        let place = Place::Row(source.line_of(raw));
        cells.iter().any(|cell| !cell.is_empty()).then_some(Row {
            place,
            cells,
            commented,
            runs_on,
        })
    })
}

/// Such as `#DIV/0!`, `#NAME?` or `#N/A`. Taken for a comment, it would drop a task.
fn is_spreadsheet_error(cell: &str) -> bool {
    let shouted = !cell.contains(|c: char| c.is_lowercase() || c == ' ');
    (shouted && cell.len() > 3 && cell.ends_with(['!', '?']))
        || ["#N/A", "#NV", "#N/D", "#N/B"].contains(&cell)
}

/// The reader takes quotes as text if a space stands before them.
fn unquoted(cell: &str) -> String {
    let cell = cell.trim_matches(|c: char| c.is_whitespace() || c == '\u{200b}');
    cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(cell).trim().into()
}

pub fn layout(source: &Source) -> Result<Layout, ReadError> {
    let mut best = None;
    for separator in b",;\t| ".iter().copied().filter(|it| source.text.as_bytes().contains(it)) {
        let scored =
            rows(source, separator).take(MAX_TITLE_ROWS).enumerate().map(|(header, row)| {
                // A header in a comment, or split at spaces, counts only where there is no other.
                let score = header::score(&row.cells);
                ((score > 0, separator != b' ', !row.commented, score), header)
            });
        for (rank, header) in scored {
            if rank.0 && best.as_ref().is_none_or(|(best, _)| rank > *best) {
                best = Some((rank, Layout { separator, header }));
            }
        }
    }
    best.map(|(_, layout)| layout).ok_or_else(|| {
        let place =
            rows(source, b',').find(|row| !row.commented).map_or(Place::Row(1), |it| it.place);
        place.error(
            "no header names the columns, so their order is ambiguous; add a header such as \
             `T,C,m,k`",
        )
    })
}
