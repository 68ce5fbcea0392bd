//! Never claims, and the grouping of formulas, held against Spin itself.

use fastrand::Rng;
use forq::{Automaton, Dialect, Reader, Word};

use crate::support::*;

const CLAIMS: usize = 200;

fn condition(random: &mut Rng, depth: usize) -> String {
    let operand = |random: &mut Rng| match random.usize(..if depth == 0 { 8 } else { 11 }) {
        choice @ 0..8 => ["a", "b", "c", "!a", "!b", "both", "true", "(0)"][choice].to_owned(),
        8 => format!("!({})", condition(random, depth - 1)),
        _ => format!("({})", condition(random, depth - 1)),
    };
    let mut text = operand(random);
    for _ in 0..random.usize(..3) {
        text += [" && ", " || ", " & ", " | ", " || "][random.usize(..5)];
        text += &operand(random);
    }
    text
}

fn step(random: &mut Rng) -> String {
    let (guard, assertion) = (condition(random, 1), condition(random, 0));
    match random.usize(..12) {
        0 => format!("assert({guard} || {assertion})"),
        1 => format!("atomic {{ {guard} -> assert({assertion} || c) }}"),
        _ => guard,
    }
}

fn claim(random: &mut Rng) -> String {
    let kinds = ["s", "s", "s", "s", "accept", "accept", "accept", "progress", "progress", "end"];
    let labels: Vec<String> =
        (0..random.usize(1..5)).map(|n| format!("{}{n}", kinds[random.usize(..10)])).collect();
    let mut body = String::new();
    for (place, label) in labels.iter().enumerate() {
        let goto = |random: &mut Rng| format!("goto {}", labels[random.usize(..labels.len())]);
        let (open, close) = [("if", "fi"), ("do", "od")][random.usize(..2)];
        let option = |random: &mut Rng| match random.usize(..10) {
            0 => goto(random),
            1 if open == "do" => "break".to_owned(),
            2 if open == "do" => format!("{} -> break", step(random)),
            3 => format!("{}; {}", step(random), step(random)),
            4 => step(random),
            _ => format!("{} -> {}", step(random), goto(random)),
        };
        let statement = match random.usize(..8) {
            // Spin refuses a loop of jumps, so these lead forward, or take a step.
            0 if label.starts_with('s') && place + 1 < labels.len() => format!("goto {}", labels[place + 1]),
            0 | 1 if !label.starts_with('s') => goto(random),
            2 => format!("{}\n({})", step(random), condition(random, 0)),
            _ => {
                let mut options: Vec<String> = (0..random.usize(1..4)).map(|_| option(random)).collect();
                options.extend((random.usize(..4) == 0).then(|| format!("else -> {}", goto(random))));
                format!("{open}\n:: {}\n{close}", options.join("\n:: "))
            }
        };
        body += &format!("{label}: {statement};\n");
    }
    body + &format!("goto {}", labels[0])
}

/// A system whose one run is the lasso in the variable `WORD`: the stem's length, then a digit for each letter.
const SYSTEM: &str = r#"
#define both a && b
c_decl { extern char *getenv(const char *); }
bit a, b, c; byte at = 1;
active proctype word() {
  do :: c_code {
    char *word = getenv("WORD");
    now.at = word[now.at + 1] ? now.at + 1 : 1 + word[0] - '0';
    now.a = word[now.at] & 1; now.b = word[now.at] >> 1 & 1; now.c = word[now.at] >> 2 & 1;
  } od
}
"#;

#[test]
#[ignore = "needs spin and cc"]
fn random_claims_accept_the_words_that_pan_finds_errors_on() {
    let (folder, random) = (Folder::new(), &mut Rng::with_seed(17));
    let claims: Vec<String> = (0..CLAIMS).map(|_| claim(random)).collect();
    let named = claims.iter().enumerate().map(|(number, body)| format!("never c{number} {{\n{body}\n}}\n"));
    folder.write("model.pml", SYSTEM.to_owned() + &named.collect::<String>());
    let build = folder.shell("spin -a model.pml && cc -w -DNOREDUCE -o pan pan.c");
    assert_eq!(build.status, 0, "{build:?}");
    let mut verdicts = [0, 0];
    for (number, body) in claims.iter().enumerate() {
        let automaton = parse(&format!("#define both a && b\nnever {{\n{body}\n}}"));
        for _ in 0..5 {
            // The system starts with all three false.
            let letters: Vec<u8> =
                [0].into_iter().chain((0..random.usize(1..6)).map(|_| random.u8(..8))).collect();
            let stem = random.usize(..letters.len());
            let literal = |letter: u8, bit: usize| {
                format!("{}{}", ["!", ""][usize::from(letter >> bit & 1)], ["a", "b", "c"][bit])
            };
            let steps: Vec<String> =
                letters.iter().map(|&l| [0, 1, 2].map(|bit| literal(l, bit)).join("&")).collect();
            let text = format!(
                "{}cycle{{{}}}",
                steps[..stem].iter().map(|s| s.clone() + ";").collect::<String>(),
                steps[stem..].join(";")
            );
            let digits: String = letters.iter().map(u8::to_string).collect();
            let pan = folder.shell(&format!("WORD={stem}{digits} ./pan -a -n -w8 -m999 -N c{number}"));
            assert!(pan.out.contains("errors: "), "{pan:?}");
            let is_accepted = automaton.accepts(&text.parse::<Word>().unwrap()).unwrap();
            assert_eq!(is_accepted, !pan.out.contains("errors: 0"), "{body}\n{text}");
            verdicts[usize::from(is_accepted)] += 1;
        }
    }
    assert!(verdicts.iter().all(|&count| count > CLAIMS), "{verdicts:?}");
}

fn formula(random: &mut Rng, depth: usize) -> String {
    let mut text = String::new();
    for place in 0..random.usize(2..3 + depth) {
        text +=
            if place == 0 { "" } else { [" && ", " || ", " && ", " || ", " -> ", " U "][random.usize(..6)] };
        text += ["", "", "", "!", "<>"][random.usize(..5)];
        match depth > 0 && random.usize(..3) == 0 {
            true => text += &format!("({})", formula(random, depth - 1)),
            false => text += ["a", "b", "c", "d"][random.usize(..4)],
        }
    }
    text
}

#[test]
#[ignore = "needs spin"]
fn formula_without_a_warning_means_what_spin_makes_of_it() {
    let (folder, random) = (Folder::new(), &mut Rng::with_seed(17));
    let mut differences = 0;
    for _ in 0..200 {
        let text = format!("[]({})", formula(random, 1));
        let ours = Automaton::from_ltl(&text).unwrap();
        let spins = parse(&folder.shell(&format!("spin -f '{text}'")).out);
        let differs = !ours.equivalent_to(&spins).unwrap().holds();
        assert!(!differs || ours.warnings().len() == 1, "{text}");
        differences += usize::from(differs);
    }
    assert!(differences > 10, "{differences}");
}

/// With each spelling that Spin has in a block.
fn block_formula(random: &mut Rng, depth: usize) -> String {
    let binary =
        ["&&", "||", "&&", "||", "->", "<->", "U", "V", "W", "until", "release", "implies", "equivalent"];
    let mut text = String::new();
    for place in 0..random.usize(2..3 + depth) {
        text += &if place == 0 { String::new() } else { format!(" {} ", random.choice(binary).unwrap()) };
        text += ["", "", "", "", "! ", "<>", "[]", "X ", "always "][random.usize(..9)];
        match depth > 0 && random.usize(..3) == 0 {
            true => text += &format!("({})", block_formula(random, depth - 1)),
            false => text += ["a", "b", "Green", "(a && b | Green)", "(x + 1 > 2)"][random.usize(..5)],
        }
    }
    text
}

#[test]
#[ignore = "needs spin"]
fn formulas_mean_under_the_dialect_what_spin_makes_of_them() {
    let (folder, random) = (Folder::new(), &mut Rng::with_seed(21));
    for _ in 0..500 {
        let text = formula(random, 1).replace(" -> ", [" -> ", " <-> ", " V "][random.usize(..3)]);
        let text = text.replace('d', "(x+1 > 2)").replace("<>c", "[]c");
        let spins = parse(&folder.shell(&format!("spin -f '{text}'")).out);
        let ours = Automaton::from_ltl_in(&text, Dialect::Spin).unwrap();
        assert!(ours.equivalent_to(&spins).unwrap().holds(), "{text}");
    }
}

/// Spin prints each block with all its parentheses, before it translates any.
#[test]
#[ignore = "needs spin and cc"]
fn blocks_are_grouped_as_spin_groups_them() {
    let (folder, random) = (Folder::new(), &mut Rng::with_seed(21));
    for _ in 0..500 {
        let block = format!("ltl p {{ {} }}", block_formula(random, 1));
        folder.write("m.pml", format!("bool a, b, Green; int x; init {{ skip }}\n{block}\n"));
        let run = folder.shell("stdbuf -oL spin m.pml");
        let grouped = run
            .out
            .lines()
            .find_map(|line| line.strip_prefix("ltl p: "))
            .unwrap_or_else(|| panic!("{run:?}"));
        let spins = Automaton::from_ltl(&grouped.replace("Green", "\"Green\"")).unwrap();
        let ours = Reader::named("p.ltl", block.as_bytes()).unwrap().single().unwrap();
        assert!(ours.equivalent_to(&spins).unwrap().holds(), "{block}");
    }
}

/// Tokens of a block with what people put between them: comments, lines that are continued, and Promela's constants.
fn untidy_file(random: &mut Rng) -> String {
    let gaps = [
        " /* c */ ",
        " /* a /* b */ ",
        " /* && b *\\\n/ ",
        " // && b\n",
        " // c \\\n && b\n",
        " // c \\ \n && b \\\n || a\n",
        " -- c\n",
        " # c\n",
        "\n",
    ];
    let strays = [
        "// c \\\n",
        "/* a /* b */\n",
        "/* a /* b */\nltl q { b }\n// */\n",
        "// c \\\nltl q { b }\n",
        "bool\nc\n",
        "mtype = { on, off }\n",
        "active proctype\nP()\n{ skip }\n",
        "never\n{ b }\n",
        "#define b a // c \\\n&& 0\n",
    ];
    let formula =
        block_formula(random, 0).replace("(x + 1 > 2)", ["skip", "'a'", "(x + 1 > 2)"][random.usize(..3)]);
    let mut sometimes = |choices: &[&'static str], odds: usize, usual| match random.usize(..odds) {
        0 => choices[random.usize(..choices.len())],
        _ => usual,
    };
    let [before, after] = [(); 2].map(|()| sometimes(&strays, 4, ""));
    let body: String = formula.split(' ').map(|token| token.to_owned() + sometimes(&gaps, 6, " ")).collect();
    format!("{before}ltl p {{ {body} }}\n{after}")
}

#[test]
#[ignore = "needs spin and cc"]
fn untidy_blocks_mean_what_spin_makes_of_them_or_are_refused() {
    let (folder, random) = (Folder::new(), &mut Rng::with_seed(25));
    let (mut compared, mut refused) = (0, 0);
    for _ in 0..500 {
        let text = untidy_file(random);
        folder.write("m.pml", format!("bool a, b, Green; int x; init {{ skip }}\n{text}\n"));
        let run = folder.shell("stdbuf -oL spin -d m.pml");
        let blocks = run.out.lines().filter_map(|line| line.strip_prefix("ltl ")?.split_once(": "));
        let spins: Vec<String> = blocks.map(|(_, grouped)| format!("({grouped})")).collect();
        if spins.is_empty() || run.out.contains("Error") || run.err.contains("error") {
            continue;
        }
        match Reader::named("p.ltl", text.as_bytes()).unwrap().single() {
            Ok(ours) => {
                let spins = Automaton::from_ltl(&spins.join(" & ").replace("Green", "\"Green\"")).unwrap();
                assert!(ours.equivalent_to(&spins).unwrap().holds(), "{text}");
                compared += 1;
            }
            Err(_) => refused += 1,
        }
    }
    assert!(compared > 50 && refused > 10, "{compared}, {refused}");
}

/// Spin takes each of these in a claim, with a warning that it has a side effect, or as no step at all.
#[test]
#[ignore = "needs spin and cc"]
fn statements_that_spin_takes_in_a_claim_are_no_conditions() {
    let folder = Folder::new();
    let model =
        "typedef T { bit f }; chan q = [1] of { bit }; int n; bit a; proctype P() { skip }; init { skip }";
    for statement in [
        "bool seen",
        "byte\nseen",
        "T t",
        "n = 1",
        "n++",
        "n--",
        "q!1",
        "q!!a",
        "q?a",
        "q??1",
        "run P()",
        "printm(n)",
        "printf(\"a\")",
        "select(n : 1..2)",
        "d_step { a }",
        "c_code { ; }",
        "for (n : 1..2) { a }",
        "a unless { a }",
    ] {
        let claim = format!("never {{ a; {statement}; a }}");
        folder.write("m.pml", format!("{model}\n{claim}\n"));
        let run = folder.shell("spin -d m.pml");
        assert!(run.out.contains("<:global:>") && !run.out.contains("syntax error"), "{statement}: {run:?}");
        assert!(claim.parse::<Automaton>().is_err(), "{statement}");
    }
}
