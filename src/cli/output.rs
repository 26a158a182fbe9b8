//! Standard output and standard error, for every subcommand. `println!` and `eprintln!` panic on a
//! closed pipe or a full disk, so the subcommands use these instead.

use std::fmt::{self, Display};
use std::io::{self, BufWriter, StdoutLock, Write};
use std::sync::LazyLock;

use anstream::{AutoStream, ColorChoice};
use anstyle::{AnsiColor, Style};

pub(super) const BOLD: Style = Style::new().bold();
pub(super) const DIM: Style = Style::new().dimmed();
pub(super) const GOOD: Style = AnsiColor::Green.on_default();
pub(super) const BAD: Style = AnsiColor::Red.on_default();
pub(super) const DOUBTFUL: Style = AnsiColor::Yellow.on_default();

/// True on a terminal, unless `NO_COLOR` or its kin say otherwise.
static COLOURED: LazyLock<bool> = LazyLock::new(|| AutoStream::choice(&io::stdout()) != ColorChoice::Never);

/// Buffered standard output. End with `flush`, or a failure of the last write goes unseen.
pub(super) fn stdout() -> BufWriter<Stdout> {
    // Without colour nothing is painted, so the bytes can pass untouched, whatever a result holds.
    let choice = if *COLOURED { ColorChoice::Always } else { ColorChoice::AlwaysAnsi };
    BufWriter::with_capacity(64 << 10, Stdout(AutoStream::new(io::stdout().lock(), choice)))
}

/// Writes to standard output at once. It adds no line end.
pub(super) fn print(text: impl Display) -> io::Result<()> {
    let mut out = stdout();
    write!(out, "{text}")?;
    out.flush()
}

/// Writes a line to standard error. If that fails, there is nowhere left to say so.
pub(super) fn note(line: impl Display) {
    let _ = writeln!(io::stderr(), "{line}");
}

/// Text for standard output, in a style if that shows colour.
pub(super) fn paint(style: Style, text: impl Display) -> impl Display {
    let style = if *COLOURED { style } else { Style::new() };
    fmt::from_fn(move |f| write!(f, "{style}{text}{style:#}"))
}

/// A number of things that are held in memory, such as `1 case` or `2,000 cases`.
pub(super) fn counted(count: usize, noun: &str) -> String {
    xqdiff_harness::report::counted(count as u64, noun)
}

/// Standard output, with errors that say what could not be written to.
pub(super) struct Stdout(AutoStream<StdoutLock<'static>>);

impl Write for Stdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes).map_err(name_stdout)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush().map_err(name_stdout)
    }
}

pub(super) fn name_stdout(error: io::Error) -> io::Error {
    let message = match error.kind() {
        io::ErrorKind::BrokenPipe => "standard output was closed before everything was written".to_owned(),
        _ => format!("cannot write to standard output: {error}"),
    };
    io::Error::new(error.kind(), message)
}
