"""Measures xqdiff's speed and memory, beside libxml2 and Saxon in the same run. Linux only.

pip install -r adapters/requirements.txt
cargo build --release
python benches/speed.py [cases] [campaign] [documents] [limits]
"""

import argparse
import json
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from lxml import etree
from saxonche import PySaxonProcessor

MEGABYTE = 1_000_000
ROUNDS = 5

Case = tuple[str, str]


@dataclass
class Usage:
    seconds: float
    megabytes: float
    output: str


class Command:
    """The xqdiff binary, and a folder for its files."""

    def __init__(self, binary: Path, folder: Path) -> None:
        self.binary = binary.resolve()
        self.folder = folder

    def run(self, *arguments: str, stdin: Path = Path(os.devnull)) -> Usage:
        # GNU time reports the command's own peak; a child of this process would inherit ours.
        peak, out = self.folder / "peak", self.folder / "out"
        words = ["/usr/bin/time", "--quiet", "--format=%M", f"--output={peak}", str(self.binary), *arguments]
        with stdin.open("rb") as source, out.open("wb") as sink:
            start = time.perf_counter()
            status = subprocess.run(words, stdin=source, stdout=sink, stderr=sink, check=False).returncode
            seconds = time.perf_counter() - start
        if status not in (0, 1, 2):
            sys.exit(f"xqdiff {' '.join(arguments)} crashed with status {status}")
        return Usage(seconds, int(peak.read_text()) * 1024 / MEGABYTE, out.read_text())

    def evaluate(self, script: str) -> Usage:
        path = self.folder / "script.sql"
        path.write_text(script)
        return self.run("eval", "--json", str(path))

    def campaign(self, cases: int, jobs: int) -> Usage:
        with tempfile.TemporaryDirectory() as out:
            usage = self.run("fuzz", "--cases", str(cases), "--jobs", str(jobs), "--seed", "1", "--out", out)
            summary = json.loads(Path(out, "summary.json").read_text())
            if summary["cases"] != cases or summary["findings"]:
                sys.exit(usage.output)
        return usage


@contextmanager
def one_core() -> Iterator[None]:
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    yield
    os.sched_setaffinity(0, cores)


def orders(rng: random.Random) -> Case:
    """A small document, and a path that means the same in XPath 1.0, XQuery and SQL Server."""

    def item() -> str:
        return f'<item qty="{rng.randint(1, 20)}">{rng.choice(["bolt", "nut", "washer", "rivet"])}</item>'

    def order(number: int) -> str:
        return f'<order id="{number}">{"".join(item() for _ in range(rng.randint(1, 4)))}</order>'

    number, quantity = rng.randint(1, 3), rng.randint(1, 20)
    path = rng.choice(
        [
            f"//item[@qty > {quantity}]",
            f"/shop/order[item/@qty <= {quantity}][last()]",
            f'//order[@id != {number}]/item[contains(., "t") or @qty mod 2 = 0]',
            f"/shop/*[count(item) >= {number}]/item[position() < 3 and string-length(.) > 3]/..",
        ]
    )
    return f"<shop>{''.join(map(order, (1, 2, 3)))}</shop>", rng.choice([path, f"count({path})"])


def by_libxml2(xml: str, query: str) -> str:
    result = etree.fromstring(xml).xpath(query)
    if isinstance(result, list):
        return "".join(etree.tostring(node, encoding="unicode") for node in result if etree.iselement(node))
    return f"{result!r}".removesuffix(".0")


def saxon() -> Callable[[str, str], str]:
    processor = PySaxonProcessor(license=False)
    xquery = processor.new_xquery_processor()
    xquery.set_property("!omit-xml-declaration", "yes")

    def answer(xml: str, query: str) -> str:
        xquery.set_context(xdm_item=processor.parse_xml(xml_text=xml))
        return str(xquery.run_query_to_string(query_text=query) or "")

    return answer


def rate_of(engine: Callable[[str, str], str], cases: list[Case]) -> float:
    start = time.perf_counter()
    for case in cases:
        engine(*case)
    return len(cases) / (time.perf_counter() - start)


def sample(count: int) -> list[Case]:
    rng = random.Random(0)
    return [orders(rng) for _ in range(count)]


def cases(xqdiff: Command) -> None:
    """Parse a document, compile a query, run it and serialize the result, with nothing cached."""
    work, by_saxon = sample(50_000), saxon()
    requests = xqdiff.folder / "requests.jsonl"
    scripts = (f"select cast('{xml}' as xml).query('{query}')" for xml, query in work)
    requests.write_text("".join(json.dumps({"sql": script}) + "\n" for script in scripts))
    rounds = []
    with one_core():
        for _ in range(ROUNDS):
            usage = xqdiff.run("eval", "--batch", stdin=requests)
            rounds.append((len(work) / usage.seconds, rate_of(by_libxml2, work), rate_of(by_saxon, work[:2000])))
    if [json.loads(line) for line in usage.output.splitlines()] != [{"rows": [[by_libxml2(*case)]]} for case in work]:
        sys.exit("xqdiff and libxml2 gave different answers")
    rates = [statistics.median(column) for column in zip(*rounds, strict=True)]
    for name, rate in zip(("xqdiff", "libxml2", "Saxon"), rates, strict=True):
        print(f"{name:8} {rate:9,.0f} cases/s   xqdiff is {rates[0] / rate:5.1f} times as fast")


def campaign(xqdiff: Command) -> None:
    """A whole campaign on the reference, with generation, laws and coverage."""
    count, work, by_saxon = 300_000, sample(3000), saxon()
    rounds = []
    for _ in range(ROUNDS):
        with one_core():
            peer = rate_of(by_saxon, work)
        rounds.append((peer, count / xqdiff.campaign(count, 1).seconds, count / xqdiff.campaign(count, 2).seconds))
    peer, one, two = (statistics.median(column) for column in zip(*rounds, strict=True))
    print(f"Saxon    {peer:9,.0f} cases/s")
    print(f"one job  {one:9,.0f} cases/s   {one / peer:.1f} times Saxon")
    print(f"two jobs {two:9,.0f} cases/s   {two / one:.2f} times one job")
    for count in (1_000_000, 10_000_000):
        print(f"{count:10,} cases peak at {xqdiff.campaign(count, 2).megabytes:.0f} MB")


def documents(xqdiff: Command) -> None:
    """Time and peak memory against the size of a document."""
    shapes = {"wide": '<a k="1">one</a><a k="2"/>', "deep": '<a k="1"><a k="2">' * 60 + "two" + "</a>" * 120}
    jobs = {
        "parse": "select 1",
        "filter": "select @x.value('count(//a[@k = 1])', 'int')",
        "nodes()": "select count(*) from @x.nodes('//a') t(c) where c.value('@k', 'int') = 1",
        "serialize": "select len(cast(@x as varchar(max)))",
    }
    for shape, unit in shapes.items():
        for job, statement in jobs.items():
            cells = []
            for size in (1, 10, 100):
                usage = xqdiff.evaluate(
                    f"declare @x xml = '<r>{unit * (size * MEGABYTE // len(unit))}</r>'; {statement}"
                )
                if list(json.loads(usage.output)) != ["rows"]:
                    sys.exit(usage.output)
                cells.append(f"{size:3} MB {usage.seconds:6.3f} s {usage.megabytes:4.0f} MB")
            print(f"{shape} {job:10}", " | ".join(cells))


def limits(xqdiff: Command) -> None:
    """How soon, and in how much memory, input past a limit is refused."""

    def query(text: str) -> str:
        return f"select cast('' as xml).query('{text}')"

    nested, terms = "(" * 100_000 + "1" + ")" * 100_000, "+".join(["1"] * 1_000_000)
    loops = "".join(f"for $v{level} in (0,1,2,3,4,5,6,7,8,9) " for level in range(12))
    scripts = {
        "T-SQL parentheses": f"select {nested}",
        "XQuery parentheses": query(nested),
        "T-SQL sum": f"select {terms}",
        "XQuery sum": query(terms),
        "twelve for clauses": query(f"{loops} return $v0"),
        "the same, sorted": query(f"count({loops} order by $v1 return $v0)"),
        "REPLICATE": "select replicate(cast('ab' as varchar(max)), 2000000000)",
    }
    for name, script in scripts.items():
        usage = xqdiff.evaluate(script)
        print(f"{name:19} {usage.seconds:5.2f} s {usage.megabytes:5.0f} MB  {usage.output.splitlines()[0]}")


def main() -> None:
    parts = {part.__name__: part for part in (cases, campaign, documents, limits)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("parts", nargs="*", metavar="PART", help="the default is all of them")
    parser.add_argument("--bin", type=Path, default=Path("target/release/xqdiff"))
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(parts):
        parser.error(f"there is no part {unknown.pop()!r}")
    with tempfile.TemporaryDirectory() as folder:
        for name in arguments.parts or parts:
            print(f"\n{parts[name].__doc__}")
            parts[name](Command(arguments.bin, Path(folder)))


if __name__ == "__main__":
    main()
