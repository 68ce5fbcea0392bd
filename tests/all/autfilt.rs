//! `forq autfilt`, the link of that name, and the script in `examples`.

use crate::support::*;

/// A folder with a program `spot/autfilt`, which echoes its arguments, and a link `ours/autfilt`.
fn with_real_autfilt() -> Folder {
    let folder = Folder::new();
    folder.shell(&format!("mkdir spot ours; ln -s '{FORQ}' ours/autfilt"));
    folder.write("spot/autfilt", "#!/bin/sh\nprintf '<%s>' \"$@\"; cat; exit 7\n");
    folder.shell("chmod +x spot/autfilt");
    folder
}

#[test]
fn repeated_inclusion_means_each_to_autfilt_and_the_union_to_filter() {
    let folder = with_real_autfilt();
    folder.write("rarely.hoa", over_a("1 Fin(0)", "State: 0 [0] 0 {0} [!0] 0"));
    let tests = "--included-in=often.hoa --included-in=rarely.hoa -c all.hoa always.hoa none.hoa";
    for program in ["forq autfilt", "ours/autfilt", "sh examples/autfilt"] {
        folder.shell(&format!("{program} {tests}")).says(0, "1\n");
    }
    folder.shell(&format!("forq filter {tests}")).says(0, "3\n");
    folder.shell(&format!("forq filter {}", tests.replace("-in=", "-in-each="))).says(0, "1\n");
}

#[test]
fn tests_of_languages_are_answered_with_an_empty_standard_error() {
    let folder = Folder::new();
    folder.write("p.hoa", often_a().replace("\"a\"", "\"p\"").replace("AP:", "Odd: 1 AP:"));
    for (arguments, status, out) in [
        ("--included-in=often.hoa p.hoa", 1, ""),
        ("--equivalent-to often.hoa -F often.hoa -q", 0, ""),
        ("--is-empty -vc -n 2 all.hoa often.hoa none.hoa always.hoa", 0, "2\n"),
        ("--accept-word='cycle{a}' --reject-word='cycle{!a}' all.hoa -F always.hoa", 0, &always_a()),
        ("--is-empty -q -c < all.hoa", 1, "0\n"),
    ] {
        folder.shell(&format!("forq autfilt {arguments}")).says(status, out);
    }
}

#[test]
fn every_other_call_is_handed_on_unchanged() {
    let folder = with_real_autfilt();
    for start in [
        "REAL_AUTFILT=spot/autfilt forq autfilt",
        "PATH=$PWD/ours:$PWD/spot:$PATH autfilt",
        "PATH=$PWD/examples:$PWD/ours:$PWD/spot:$PATH sh examples/autfilt",
    ] {
        for (arguments, echoed) in
            [("--is-empty --small 'a b' -- -q", "<--is-empty><--small><a b><--><-q>"), ("--help", "<--help>")]
        {
            folder.piped(&format!("{start} {arguments}"), "input").says(7, &format!("{echoed}input"));
        }
    }
    folder.shell("PATH=$PWD/ours autfilt --complement").fails_with("there is none");
}
