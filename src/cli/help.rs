//! The examples at the foot of each command's help.

pub(super) const MAIN: &str = "\
Examples:
  lvcert new competitive > case.toml     Start from a commented case
  lvcert check case.toml -o cert.json    Decide its claims, and save the certificate
  lvcert verify cert.json                Re-check the certificate
  lvcert explain zeeman-2.1              Read a theorem and its proof

Exit status:
  0  all is as expected
  1  a verdict differs from `expect`, or `verify` rejects
  2  bad input or usage
  3  a listed claim is undecided, or an enclosure stopped early";

pub(super) const CHECK: &str = "\
A case with no [[claim]] is a survey: every theorem that fits its model is tried.

Several cases run in parallel. Then --json and -o FILE give one certificate per line, and --html and --csv take a \
folder. A folder, such as out/, gets a file for each case.

Examples:
  lvcert check case.toml
  lvcert check case.toml -o cert.json --html report.html
  lvcert check cases/*.toml --brief -o certificates/
  lvcert new glv | lvcert check -";

pub(super) const ENCLOSE: &str = "\
The case needs [initial] with `state`, and [enclose] with `until`.

Examples:
  lvcert enclose case.toml --csv tube.csv --html tube.html
  lvcert enclose case.toml --precision 256 --time-budget 60
  lvcert enclose case.toml --method naive --trace";

pub(super) const VERIFY: &str = "\
The exit status is 0 if every certificate is accepted, whatever its verdicts, 1 if one is rejected, and 2 if one \
cannot be read.

Examples:
  lvcert verify cert.json
  lvcert verify --strict certificates/*.json
  lvcert check case.toml --json | lvcert verify -";

pub(super) const IMPORT: &str = "\
The table is a matrix, with or without labels, or a long table whose rows are named A (the growth of A) and A*B \
(the effect of B on A). Columns headed `growth` and `initial` are recognised. What was ignored is told on stderr.

Examples:
  lvcert import meadow.csv --convention competitive --until 40 > meadow.toml
  lvcert import matrix.csv --convention glv --growth rates.csv --initial 0.1
  lvcert import fitted.csv --convention glv --sd 2";

pub(super) const EXPLAIN: &str = "\
Examples:
  lvcert explain
  lvcert explain ackleh-3.2";

pub(super) const NEW: &str = "\
Examples:
  lvcert new predator-prey > case.toml
  lvcert new toxicant | lvcert check -";

pub(super) const COMPLETIONS: &str = "\
Examples:
  lvcert completions bash > ~/.local/share/bash-completion/completions/lvcert
  lvcert completions zsh > ~/.zfunc/_lvcert
  lvcert completions fish > ~/.config/fish/completions/lvcert.fish";
