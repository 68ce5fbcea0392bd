//! `forq batch`: checks inclusion for a list of pairs.
//!
//! Each pair runs as `forq check` in a child process, so it has its own limits, and a crash loses only that pair. A
//! batch with a results file can be resumed: a pair is skipped if the file has a result that is still valid for it.

use std::collections::{BTreeSet, HashMap};
use std::io::{IsTerminal, Read};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError, mpsc};
use std::time::{Duration, Instant};

use clap::ValueEnum;
use indicatif::{ProgressBar, ProgressStyle};
use sha2::{Digest, Sha256};

use super::arguments::Batch;
use super::inputs;
use super::operands::{Operand, Operands, Reading};
use super::output::{self, Reply, one_line};
use super::pairs::{self, ListedPair};
use super::plot::{self, Curve};
use super::results::{Answer, Journal, Record};
use super::status::{Outcome, Status};
use super::watchdog;

/// How often the clock is redrawn while no pair ends.
const TICK: Duration = Duration::from_millis(200);

pub fn run(arguments: &Batch) -> Outcome {
    if arguments.pairs.as_path() == "-" && std::io::stdin().is_terminal() && !arguments.quiet {
        output::complain(&format!("note: {}", watchdog::WAITING));
    }
    let (index, count) = arguments.shard.unwrap_or((1, 1));
    let pairs: Vec<ListedPair> =
        pairs::read(&arguments.pairs)?.into_iter().skip(index - 1).step_by(count).collect();
    let sides: Vec<Operand> = pairs.iter().flat_map(|pair| pair.paths.clone()).map(Operand::File).collect();
    let automata = inputs::all_files(&Operands { list: sides, reading: arguments.reading });
    let inputs = automata.iter().chain([&arguments.pairs]).map(PathBuf::as_path);
    let results = arguments.results.as_deref();
    let plot_file = output::destination(arguments.plot.as_deref(), inputs.clone().chain(results))?;
    output::destination(results, inputs)?;
    if results.is_none() && arguments.plot.is_some() && plot_file.is_none() {
        return Err("the plot and the results cannot share standard output; give one of them a file".into());
    }
    let suffixes = [(results, "json"), (arguments.plot.as_deref(), "svg")];
    let warnings = suffixes.into_iter().filter_map(|(path, format)| output::misleading_suffix(path?, format));
    let warnings =
        watchdog::unmeasured_memory(&arguments.limits).map(str::to_owned).into_iter().chain(warnings);
    for warning in warnings.filter(|_| !arguments.quiet) {
        output::complain(&format!("warning: {warning}"));
    }
    let (mut journal, earlier) = results.map(Journal::open).transpose()?.unzip();
    let earlier = earlier.unwrap_or_default();
    let mut known: HashMap<[&str; 3], Vec<&Record>> = HashMap::new();
    earlier.iter().for_each(|record| known.entry(record.key()).or_default().push(record));

    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let jobs = arguments.jobs.map_or(cores, usize::from).min(pairs.len().max(1));
    let runner = Runner {
        reading: arguments.reading,
        program: own_program()?,
        flags: flags(arguments),
        threads: arguments.method.threads.map_or((cores / jobs).max(1), usize::from),
        known,
    };
    let bar = if arguments.quiet { ProgressBar::hidden() } else { ProgressBar::new(pairs.len() as u64) };
    bar.set_style(ProgressStyle::with_template("{bar:20} {pos}/{len} pairs, {elapsed} {wide_msg}")?);
    if !bar.is_hidden() {
        bar.enable_steady_tick(TICK);
    }
    let finished = runner.all(&pairs, jobs, &bar, |record| {
        let warning = record.answer.rest.get("warning").and_then(|text| text.as_str());
        if let Some(warning) = warning.filter(|_| !arguments.quiet) {
            bar.suspend(|| output::complain(&format!("warning: {}: {warning}", one_line(&record.name))));
        }
        match &mut journal {
            Some(journal) => journal.append(record),
            None => bar.suspend(|| output::write(record.line()?.as_bytes()).map(drop)),
        }
    });
    bar.finish_and_clear();
    let finished = finished?;
    journal.map(Journal::close).transpose()?;
    let (summary, status) = summarize(&pairs, &finished);
    let mut reply = Reply::new("", status);
    if arguments.plot.is_some() {
        let new = finished.iter().filter(|(.., is_new)| *is_new).map(|(_, record, _)| record);
        let curve = Curve::new(results.unwrap_or(&arguments.pairs), earlier.iter().chain(new));
        reply = reply.with(plot_file, plot::svg(&[curve]));
    }
    if results.is_none() {
        output::complain(summary.trim_end());
        return reply.deliver();
    }
    reply.with(None, summary).deliver()
}

/// A path that starts this very program, even after an upgrade has replaced or removed its file.
fn own_program() -> Outcome<PathBuf> {
    let running = Path::new("/proc/self/exe");
    Ok(if running.exists() { running.to_owned() } else { std::env::current_exe()? })
}

/// The flags that each pair is checked under.
fn flags(Batch { method, limits, by_position, reading, .. }: &Batch) -> Vec<String> {
    fn name(value: &impl ValueEnum) -> String {
        value.to_possible_value().map_or(String::new(), |value| value.get_name().to_owned())
    }
    let mut flags = vec![format!("--engine={}", name(&method.engine))];
    flags.extend(method.no_reduce.then(|| "--no-reduce".to_owned()));
    flags.extend(method.without.iter().map(|technique| format!("--without={}", name(technique))));
    flags.extend(by_position.then(|| BY_POSITION.to_owned()));
    flags.extend(reading.ltl.then(|| LTL.to_owned()));
    flags.extend(reading.dialect.map(|dialect| format!("{DIALECT}{}", name(&dialect))));
    flags.extend(limits.timeout.map(|timeout| format!("--timeout={}", timeout.as_secs_f64())));
    flags.extend(limits.max_memory.map(|bytes| format!("--max-memory={bytes}")));
    flags
}

const BY_POSITION: &str = "--by-position";
const LTL: &str = "--ltl";
const DIALECT: &str = "--dialect=";

struct Runner<'a> {
    reading: Reading,
    program: PathBuf,
    flags: Vec<String>,
    threads: usize,
    known: HashMap<[&'a str; 3], Vec<&'a Record>>,
}

/// A pair's index in the list, its result, and whether the result was computed in this run.
type Finished = (usize, Record, bool);

impl Runner<'_> {
    /// Checks all pairs, `jobs` at a time, and returns the results in the order of the list. Each new result is also
    /// passed to `keep` as soon as it is known.
    fn all(
        &self,
        pairs: &[ListedPair],
        jobs: usize,
        bar: &ProgressBar,
        mut keep: impl FnMut(&Record) -> Outcome<()>,
    ) -> Outcome<Vec<Finished>> {
        let (next, (sender, receiver)) = (AtomicUsize::new(0), mpsc::channel());
        let in_hand = Mutex::new(BTreeSet::new());
        let toggle = |index: usize| {
            let mut in_hand = in_hand.lock().unwrap_or_else(PoisonError::into_inner);
            if !in_hand.remove(&index) {
                in_hand.insert(index);
            }
            bar.set_message(
                Vec::from_iter(in_hand.iter().map(|&running| one_line(&pairs[running].name))).join(", "),
            );
        };
        let work = |sender: mpsc::Sender<_>| {
            while let index = next.fetch_add(1, Relaxed)
                && index < pairs.len()
            {
                toggle(index);
                let result = self.result(&pairs[index]);
                toggle(index);
                if sender.send((index, result)).is_err() {
                    break;
                }
            }
        };
        std::thread::scope(|scope| {
            for sender in std::iter::repeat_n(sender, jobs) {
                scope.spawn(|| work(sender));
            }
            let mut finished = Vec::new();
            for (index, result) in receiver {
                let (record, is_new) = result?;
                if is_new {
                    keep(&record)?;
                }
                bar.inc(1);
                finished.push((index, record, is_new));
            }
            finished.sort_by_key(|(index, ..)| *index);
            Ok(finished)
        })
    }

    /// The pair's result, and whether it is new.
    fn result(&self, pair: &ListedPair) -> Outcome<(Record, bool)> {
        let files = pair.paths.each_ref().map(|path| files_of(path, self.reading));
        let stamp = |path: &PathBuf| path.metadata().and_then(|file| file.modified()).ok();
        let stamps = || Vec::from_iter(files.iter().flatten().flatten().map(stamp));
        let (stamps_before, digests) =
            (stamps(), files.each_ref().map(|files| digest_of_all(files.as_ref()?)));
        let earlier = self.known.get(&[&pair.name, &pair.sides[0], &pair.sides[1]].map(String::as_str));
        if let Some(&record) = earlier.and_then(|records| records.last())
            && self.still_stands(record, pair, &digests)
        {
            return Ok((record.clone(), false));
        }
        let answer = self.check(pair)?;
        // A file that changed meanwhile may not be the one that was checked.
        let digests = if stamps() == stamps_before { digests } else { [None, None] };
        Ok((Record::new(&pair.name, pair.sides.clone(), answer, digests, &self.flags), true))
    }

    fn still_stands(&self, record: &Record, pair: &ListedPair, digests: &[Option<String>; 2]) -> bool {
        // Without a digest we cannot tell whether a file has changed. The one result that is still reused is an error
        // for a file that does not exist.
        let is_known = |(digest, path): (&Option<String>, &PathBuf)| {
            digest.is_some() || record.answer.verdict == "error" && !path.exists()
        };
        let reading = |flags: &[String]| {
            [BY_POSITION, LTL, DIALECT]
                .map(|wanted| flags.iter().find(|flag| flag.starts_with(wanted)).cloned())
        };
        let is_same_question = record.digests == *digests
            && digests.iter().zip(&pair.paths).all(is_known)
            && reading(&record.flags) == reading(&self.flags);
        // A verdict holds under any limits, but `unknown` and `error` may not.
        is_same_question && (record.is_decided() || record.flags == self.flags)
    }

    fn check(&self, pair: &ListedPair) -> Outcome<Answer> {
        let start = Instant::now();
        let mut command = Command::new(&self.program);
        #[cfg(unix)]
        std::os::unix::process::CommandExt::arg0(&mut command, "forq");
        command
            .args(["check", "--json", "--in-batch", "--threads", &self.threads.to_string()])
            .args(&self.flags);
        command
            .arg("--")
            .args(&pair.paths)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        let mut child = command.spawn().map_err(|error| format!("cannot start a check: {error}"))?;
        let _lifeline = child.stdin.take();
        let done = child.wait_with_output()?;
        // A signal that was meant for the whole batch says nothing about this pair.
        #[cfg(unix)]
        if let Some(1 | 2 | 15) = std::os::unix::process::ExitStatusExt::signal(&done.status) {
            return Err("interrupted; the same command resumes".into());
        }
        let complaint = String::from_utf8_lossy(&done.stderr).trim().to_owned();
        if let Ok(mut answer) = serde_json::from_slice::<Answer>(&done.stdout) {
            answer
                .rest
                .extend(complaint.strip_prefix("warning: ").map(|text| ("warning".to_owned(), text.into())));
            return Ok(answer);
        }
        // Without an exit status, the system killed it or refused it memory.
        let (verdict, reason) = match done.status.code() {
            Some(_) => ("error", complaint.trim_start_matches("error: ").to_owned()),
            None => ("unknown", format!("the check ended by {} {complaint}", done.status)),
        };
        let rest = [("counterexample", None), ("stats", None), ("reason", Some(reason.trim_end()))];
        let rest = rest.into_iter().map(|(name, value)| (name.to_owned(), value.into())).collect();
        Ok(Answer { verdict: verdict.to_owned(), seconds: start.elapsed().as_secs_f64(), rest })
    }
}

/// The file itself and, if it holds an expression, the files that the expression names. `None` if the file or its
/// expression cannot be read.
fn files_of(path: &Path, reading: Reading) -> Option<Vec<PathBuf>> {
    let named = inputs::named_files(&Operand::File(path.to_owned()), reading).ok()?;
    Some([vec![path.to_owned()], named].concat())
}

/// One digest for a list of files. For a single file it is that file's plain SHA-256.
fn digest_of_all(files: &[PathBuf]) -> Option<String> {
    let mut each = files.iter().map(|file| digest(file)).collect::<Option<Vec<String>>>()?;
    if each.len() == 1 { each.pop() } else { Some(hexadecimal(&Sha256::digest(each.concat()))) }
}

fn hexadecimal(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

fn digest(path: &Path) -> Option<String> {
    let mut file = std::fs::File::open(Some(path).filter(|path| path.is_file())?).ok()?;
    let (mut hasher, mut block) = (Sha256::new(), vec![0; 1 << 16]);
    loop {
        match file.read(&mut block).ok()? {
            0 => return Some(hexadecimal(&hasher.finalize())),
            count => hasher.update(&block[..count]),
        }
    }
}

fn summarize(pairs: &[ListedPair], finished: &[Finished]) -> (String, Status) {
    let (mut text, mut unexpected, mut errors) = (String::new(), 0, 0);
    for (index, Record { name, answer, .. }, _) in finished {
        let (name, expected, verdict) = (one_line(name), &pairs[*index].expected, answer.verdict.as_str());
        let reason = || one_line(answer.rest.get("reason").and_then(|reason| reason.as_str()).unwrap_or(""));
        match verdict {
            _ if expected.contains(&verdict) => {}
            "unknown" | "error" => {
                errors += usize::from(verdict == "error");
                text += &format!("{verdict}: {name}: {}\n", reason());
            }
            _ if expected.is_empty() => {}
            _ => {
                unexpected += 1;
                text +=
                    &format!("unexpected: {name}: {verdict}, but the list says {}\n", expected.join(" or "));
            }
        }
    }
    let count =
        |verdict: &str| finished.iter().filter(|(_, record, _)| record.answer.verdict == verdict).count();
    let counts = ["included", "not included", "unknown", "error"]
        .map(|verdict| format!("{} {verdict}", count(verdict)));
    let seconds = finished.iter().fold(0.0, |sum, (_, record, _)| sum + record.answer.seconds);
    let resumed = finished.iter().filter(|(.., is_new)| !is_new).count();
    text += &format!(
        "{} pair{}: {}; {unexpected} unexpected; {resumed} from an earlier run; {seconds:.2} s\n",
        pairs.len(),
        if pairs.len() == 1 { "" } else { "s" },
        counts.join(", ")
    );
    let status = match (unexpected, errors, count("unknown")) {
        (1.., _, _) => Status::No,
        (_, 1.., _) => Status::Error,
        (_, _, 1..) => Status::Unknown,
        _ => Status::Yes,
    };
    (text, status)
}
