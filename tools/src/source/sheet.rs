//! Tables as people and spreadsheets save them.

use std::collections::HashMap;

use anyhow::Result;
use csv::{ReaderBuilder, StringRecord};

use super::{Source, finite};

/// In order of preference. A space stands for any run of white space.
const SEPARATORS: [u8; 5] = *b"\t;,| ";
/// The separator is chosen on this many bytes at the start, to the end of a line.
const SAMPLE_BYTES: usize = 1 << 14;
/// A title, a note and the like may take this many rows above the header.
const MAX_TITLE_ROWS: usize = 10;
pub const MAX_ROWS: usize = 2_000_000;
const MAX_COLUMNS: usize = 100_000;

/// A row of a table, and the line on which it starts.
#[derive(Clone, Debug)]
pub struct Row {
    pub line: usize,
    /// With no space around them. At least one is filled.
    pub cells: StringRecord,
}

impl Row {
    pub fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }

    pub fn numbers(&self) -> usize {
        self.cells.iter().filter_map(finite).count()
    }
}

/// The rows that are neither blank nor comments, less any blank columns on either side.
pub struct Sheet {
    pub rows: Vec<Row>,
    /// Whether the file surely writes fractions with a point, and with a comma.
    point: bool,
    comma: bool,
}

impl Sheet {
    /// Refuses an empty table, and one of more than `max_rows`, which it calls `what`.
    pub fn read(source: &Source, max_rows: usize, what: &str) -> Result<Self> {
        let text = source.text.as_str();
        let separator = separator(text);
        let mut rows = Vec::new();
        for row in split(text, separator) {
            if rows.len() > max_rows + MAX_TITLE_ROWS {
                return Err(source.fault(row.line, format!("more than {max_rows} {what}")));
            } else if row.cells.len() > MAX_COLUMNS {
                return Err(source.fault(row.line, format!("more than {MAX_COLUMNS} columns")));
            }
            rows.push(row);
        }
        if rows.is_empty() {
            return Err(source.fault(1, "the file is empty"));
        }
        crop(&mut rows);

        let shows = |mark: char| {
            let mut cells = rows.iter().flat_map(|row| &row.cells);
            cells.any(|cell| {
                cell.contains(mark) && finite(cell).is_some() && !is_grouped(cell, mark)
            })
        };
        let point = shows('.');
        let comma = shows(',') || separator == b';' && !point;
        Ok(Self { rows, point, comma })
    }

    /// The same, with the general limit.
    pub fn of(source: &Source) -> Result<Self> {
        Self::read(source, MAX_ROWS, "rows")
    }

    /// Takes out the first row that `is_header`, if one is near the top, and the titles above it.
    pub fn take_header(&mut self, is_header: impl Fn(&Row) -> bool) -> Option<Row> {
        let top = self.rows.iter().take(MAX_TITLE_ROWS + 1);
        let at = top
            .take_while(|row| row.numbers() < 2 || is_header(row))
            .position(&is_header)?;
        self.rows.drain(..=at).next_back()
    }

    /// Takes out the rows above the first that starts a table of numbers, and returns them.
    pub fn take_titles(&mut self) -> Vec<Row> {
        let is_data = |row: &Row| row.numbers() > 0 && row.numbers() * 2 >= row.filled();
        let starts = |row: &Row| is_data(row) && (row.numbers() > 1 || row.filled() == 1);
        let at = self.rows.iter().take(MAX_TITLE_ROWS + 1).position(starts);
        self.rows.drain(..at.unwrap_or(0)).collect()
    }

    /// Reads a number, or says what is wrong with it.
    pub fn number(&self, cell: &str) -> Result<f64, &'static str> {
        const AMBIGUOUS: &str = "which is ambiguous; write numbers with no thousands separator";
        let doubtful_comma = is_grouped(cell, ',') && (self.point || !self.comma);
        let doubtful_point = is_grouped(cell, '.') && self.comma && !self.point;
        if doubtful_comma || doubtful_point {
            return Err(AMBIGUOUS);
        }
        finite(cell).ok_or("not a number")
    }
}

/// Whether `mark` could be separating thousands, as in 1,250.
fn is_grouped(cell: &str, mark: char) -> bool {
    let digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let parts = cell.trim_start_matches(['-', '+']).split_once(mark);
    parts.is_some_and(|(head, tail)| {
        (1..=3).contains(&head.len())
            && !head.starts_with('0')
            && tail.len() == 3
            && digits(head)
            && digits(tail)
    })
}

/// The separator that gives the most rows one width, and then the most numbers.
fn separator(text: &str) -> u8 {
    let beyond = text
        .bytes()
        .skip(SAMPLE_BYTES)
        .position(|byte| byte == b'\n');
    let sample = &text[..beyond.map_or(text.len(), |end| SAMPLE_BYTES + end)];
    let score = |separator: &u8| {
        let (mut widths, mut numbers) = (HashMap::new(), 0);
        for row in split(sample, *separator).filter(|row| row.cells.len() > 1) {
            *widths.entry(row.cells.len()).or_insert(0) += usize::from(row.numbers() > 0);
            numbers += row.numbers();
        }
        (widths.into_values().max(), numbers)
    };
    SEPARATORS
        .into_iter()
        .rev()
        .max_by_key(score)
        .unwrap_or(b',')
}

fn split(text: &str, separator: u8) -> impl Iterator<Item = Row> + '_ {
    let rows: Box<dyn Iterator<Item = Row>> = if separator == b' ' {
        Box::new(text.lines().zip(1..).map(|(text, line)| {
            let words = text.split_whitespace().take(MAX_COLUMNS + 1);
            let cells = words.map(|word| word.trim_matches('"')).collect();
            Row { line, cells }
        }))
    } else {
        let mut builder = ReaderBuilder::new();
        builder
            .has_headers(false)
            .flexible(true)
            .delimiter(separator);
        // The text is UTF-8 and rows may differ in length, so the reader has nothing to fail on.
        let records = builder
            .from_reader(text.as_bytes())
            .into_records()
            .map_while(Result::ok);
        Box::new(records.map(move |record| {
            // The reader's own position lies before any empty lines that it then skipped.
            let (line, byte) = record
                .position()
                .map_or((1, 0), |at| (at.line(), at.byte()));
            let skipped = text
                .bytes()
                .skip(byte as usize)
                .take_while(|&byte| byte == b'\n');
            Row {
                line: line as usize + skipped.count(),
                cells: record.iter().take(MAX_COLUMNS + 1).map(tidy).collect(),
            }
        }))
    };
    // A header may be commented out, as gnuplot and NumPy have it, and an id may start with #.
    let is_comment =
        |row: &Row| row.cells[0].starts_with('#') && (row.cells[0].len() == 1 || row.numbers() < 2);
    rows.enumerate()
        .filter(move |(index, row)| {
            row.filled() > 0 && (*index == 0 && row.numbers() == 0 || !is_comment(row))
        })
        .map(move |(_, row)| match row.cells.get(0) {
            Some("#") if separator == b' ' => Row {
                cells: row.cells.iter().skip(1).collect(),
                ..row
            },
            _ => row,
        })
        .filter(|row| row.filled() > 0)
}

/// Takes off padding, also the unseen kinds, and quotes that padding hid from the reader.
fn tidy(cell: &str) -> &str {
    let bare = cell.trim_matches(|c: char| c.is_whitespace() || c == '\u{200b}' || c == '\u{feff}');
    let unquoted = bare
        .strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'));
    unquoted.filter(|_| !cell.starts_with('"')).unwrap_or(bare)
}

fn crop(rows: &mut [Row]) {
    let (mut first, mut end) = (usize::MAX, 0);
    for row in rows.iter() {
        for (column, _) in row
            .cells
            .iter()
            .enumerate()
            .filter(|(_, cell)| !cell.is_empty())
        {
            (first, end) = (first.min(column), end.max(column + 1));
        }
    }
    for row in rows
        .iter_mut()
        .filter(|row| first > 0 || row.cells.len() > end)
    {
        row.cells = row.cells.iter().take(end).skip(first).collect();
    }
}
