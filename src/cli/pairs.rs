//! Reads the table of pairs for `forq batch`.
//!
//! The table may come from a script or from a spreadsheet, so its encoding and delimiter are detected, and its columns
//! are found by their names in the header row.

use std::collections::HashSet;
use std::io::Read;
use std::path::{Path, PathBuf};

use super::status::{Outcome, about};

pub struct ListedPair {
    pub name: String,
    /// The left and the right file, as the list spells them.
    pub sides: [String; 2],
    /// Relative paths start from the list's folder, or from the current one if the list is piped in.
    pub paths: [PathBuf; 2],
    /// The verdicts that are expected. Empty if any answer will do.
    pub expected: Vec<&'static str>,
}

fn decode(bytes: &[u8]) -> String {
    let encoding = match bytes {
        [1..=127, 0, ..] => encoding_rs::UTF_16LE,
        [0, 1..=127, ..] => encoding_rs::UTF_16BE,
        _ if str::from_utf8(bytes).is_ok() => encoding_rs::UTF_8,
        _ => encoding_rs::WINDOWS_1252,
    };
    // A byte-order mark overrides the guess.
    encoding.decode(bytes).0.into_owned()
}

pub fn read(path: &Path) -> Outcome<Vec<ListedPair>> {
    let mut bytes = Vec::new();
    let read = if path == "-" {
        std::io::stdin().read_to_end(&mut bytes).map(|_| bytes)
    } else {
        std::fs::read(path)
    };
    let text = decode(&read.map_err(|error| about(path, error))?).replace("\r\n", "\n").replace('\r', "\n");
    for delimiter in [b'\t', b',', b';', b'|'] {
        let mut reader = csv::ReaderBuilder::new();
        let reader = reader.delimiter(delimiter).has_headers(false).flexible(true).trim(csv::Trim::All);
        let rows = reader.from_reader(text.as_bytes()).into_records().collect::<Result<Vec<_>, _>>()?;
        let column =
            |row: &csv::StringRecord, name: &str| row.iter().position(|cell| cell.eq_ignore_ascii_case(name));
        // A title may stand above the header.
        let header = |row| {
            Some(([column(row, "left")?, column(row, "right")?], column(row, "name"), column(row, "verdict")))
        };
        let Some((index, (sides, name, verdict))) =
            rows.iter().enumerate().find_map(|(index, row)| Some((index, header(row)?)))
        else {
            continue;
        };
        let (mut pairs, mut seen) = (Vec::new(), HashSet::new());
        for row in rows[index + 1..]
            .iter()
            .filter(|&row| row.iter().any(|cell| !cell.is_empty()) && *row != rows[index])
        {
            // The CSV reader's position for a row includes the blank lines before it. Skip them to get the row's line.
            let rest = text[row.position().map_or(0, |at| at.byte() as usize)..].trim_start_matches('\n');
            let line = || 1 + text[..text.len() - rest.len()].matches('\n').count();
            let fault = |cause: String| format!("{}:{}: {cause}", path.display(), line());
            if row.iter().any(|cell| cell.contains('\n') && cell.contains(char::from(delimiter))) {
                return Err(fault(
                    "a double quote on this line is not closed, and would hide the next rows".to_owned(),
                )
                .into());
            }
            let cell =
                |column: Option<usize>| column.and_then(|column| row.get(column)).unwrap_or("").to_owned();
            let sides = sides.map(|side| cell(Some(side)));
            if sides.iter().any(String::is_empty) {
                return Err(fault("this row needs both `left` and `right`".to_owned()).into());
            }
            if sides
                .iter()
                .any(|side| ["/dev/stdin", "/dev/fd/0", "/proc/self/fd/0"].contains(&side.as_str()))
            {
                return Err(fault("a pair of a batch cannot be read from standard input".to_owned()).into());
            }
            let name = Some(cell(name)).filter(|name| !name.is_empty()).unwrap_or_else(|| sides.join(" in "));
            let (paths, expected) =
                (sides.each_ref().map(|side| locate(path, side)), expected(&cell(verdict)).map_err(fault)?);
            if seen.insert((name.clone(), sides.clone())) {
                pairs.push(ListedPair { name, sides, paths, expected });
            } else if !pairs.iter().any(|pair: &ListedPair| {
                (&pair.name, &pair.sides, &pair.expected) == (&name, &sides, &expected)
            }) {
                return Err(fault("an earlier row expects another verdict of this pair".to_owned()).into());
            }
        }
        return Ok(pairs);
    }
    Err(about(path, "no header row has the columns `left` and `right`"))
}

fn locate(list: &Path, side: &str) -> PathBuf {
    let folder = list
        .parent()
        .filter(|folder| {
            !folder.as_os_str().is_empty()
                && !folder.starts_with("/dev/fd")
                && *folder != "/dev"
                && list.is_file()
        })
        .unwrap_or(Path::new("."));
    let (as_written, from_windows) = (folder.join(side), folder.join(side.replace('\\', "/")));
    if !as_written.exists() && from_windows.exists() { from_windows } else { as_written }
}

fn expected(cell: &str) -> Result<Vec<&'static str>, String> {
    let mut verdicts = Vec::new();
    for choice in cell.split('|') {
        match choice.trim().to_lowercase().replace(['-', '_', '\u{a0}'], " ").trim() {
            "" | "unknown" => {}
            "included" => verdicts.push("included"),
            "not included" => verdicts.push("not included"),
            "error" => verdicts.push("error"),
            _ => {
                return Err(format!(
                    "verdict {choice:?} is not `included`, `not-included`, `error` or `unknown`"
                ));
            }
        }
    }
    Ok(verdicts)
}
