"""After a build that succeeds, each file that it was asked for has a clean build's bytes."""

import os
import random
import shutil
import subprocess
import time

import pytest
from checkout import Checkout, artifact_bytes, result_files

from mpdata_replication.config.reading import read_file
from mpdata_replication.experiment.plan import make_plan

TABLES = ("errors.csv", "claims.csv", "tables/numbers.tex")  # and so all the runs and tables
WITH_THE_PDF = (*TABLES, "paper.pdf")
CONFIGS = (
    (),
    ("european.market.volatility=0.3",),
    ("table1.spots=[90, 100, 110]", "schemes.mpdata.third_order_terms=true"),
)
YEAR = 365 * 86400


def build(checkout, folder, config=(), targets=TABLES, flags=()):
    paths = (f"{folder}/{target}" for target in targets)
    return checkout.run(*paths, *flags, "--config", f"results={folder}", *config)


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    checkout = Checkout(tmp_path_factory.mktemp("freshness") / "checkout")
    build(checkout, "results")
    checkout.clean = {((), TABLES): artifact_bytes(checkout.results)}
    return checkout


@pytest.fixture
def checkout(shared):
    with shared.borrowed():
        yield shared


def clean_bytes(checkout, config, targets):
    """What a build gives in an empty folder, with no records of Snakemake's."""
    if (config, targets) not in checkout.clean:
        empty = checkout.root.with_name(f"clean-{len(checkout.clean)}")
        build(checkout, "results", config, targets, ["--directory", empty])
        checkout.clean[config, targets] = artifact_bytes(empty / "results")
    return checkout.clean[config, targets]


def differing(folder, expected):
    found = artifact_bytes(folder)
    return [name for name, content in expected.items() if found.get(name) != content]


class Meddler:
    """Does to a checkout what its user might, in an order that the `seed` decides."""

    def __init__(self, checkout, seed):
        self.root, self.random = checkout.root, random.Random(seed)
        self.folder, self.config = checkout.results, ()
        self.earlier = []  # every version of every file so far, as (name, bytes)
        self.story = []

    def meddle(self, count):
        self.earlier += [(name, path.read_bytes()) for name, path in self.files().items()]
        acts = sorted(name for name in vars(Meddler) if name.startswith("act_"))
        for act in self.random.sample(acts, count):
            self.story.append((act, getattr(self, act)()))

    def spelling(self):
        """The results folder, by its relative or its absolute path."""
        return self.random.choice([self.folder.name, str(self.folder)])

    def files(self):
        return dict(sorted(result_files(self.folder).items()))

    def some_file(self):
        """A file of a random kind, so that the many run files do not crowd out the others."""
        files = list(self.files().values())
        kind = self.random.choice(sorted({path.suffix for path in files}))
        return self.random.choice([path for path in files if path.suffix == kind])

    def act_copy(self):
        keeping_dates = self.random.choice([shutil.copy2, shutil.copy])
        new = self.root / f"copy-{len(self.story)}"
        self.folder = shutil.copytree(self.folder, new, copy_function=keeping_dates)

    def act_move(self):
        self.folder = self.folder.rename(self.root / f"moved-{len(self.story)}")

    def act_change_the_config(self):
        self.config = self.random.choice([each for each in CONFIGS if each != self.config])
        return self.config

    def act_delete(self):
        (path := self.some_file()).unlink()
        return path

    def act_truncate(self):
        path = self.some_file()
        self.rewrite(path, path.read_bytes()[: self.random.randint(0, path.stat().st_size)])
        return path

    def act_drop_a_line(self):
        lines = (path := self.some_file()).read_bytes().splitlines(keepends=True) or [b""]
        del lines[self.random.randrange(len(lines))]
        self.rewrite(path, b"".join(lines))
        return path

    def act_change_a_byte(self):
        content = bytearray((path := self.some_file()).read_bytes() or b"0")
        content[self.random.randrange(len(content))] ^= 1
        self.rewrite(path, content)
        return path

    def act_put_one_file_in_another_s_place(self):
        path = self.some_file()
        self.rewrite(path, self.some_file().read_bytes())
        return path

    def act_restore_from_backups(self):
        for name, content in self.random.sample(self.earlier, len(self.earlier) // 4):
            if (self.folder / name).exists():
                self.rewrite(self.folder / name, content)

    def act_redate(self):
        for path in self.files().values():
            date = time.time() + self.random.uniform(-YEAR, YEAR)
            os.utime(path, (date, date))

    def act_delete_snakemake_s_records(self):
        path = self.root / self.random.choice([".snakemake", ".snakemake/metadata"])
        shutil.rmtree(path, ignore_errors=True)
        return path

    def act_truncate_snakemake_s_records(self):
        for path in filter(os.path.isfile, self.root.glob(".snakemake/**/*")):
            os.truncate(path, path.stat().st_size // 2)

    @staticmethod
    def rewrite(path, content):
        """Change a file and leave its date, so that only its bytes can give it away."""
        before = path.stat()
        path.write_bytes(content)
        os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("seed", "builds", "targets"), [(2, 1, TABLES), (3, 10, TABLES), (6, 3, WITH_THE_PDF)]
)
def test_whatever_was_done_before_a_build_ends_with_clean_bytes(checkout, seed, builds, targets):
    meddler = Meddler(checkout, seed)
    for _ in range(builds):
        meddler.meddle(count=4)
        build(checkout, meddler.spelling(), meddler.config, targets)
        expected = clean_bytes(checkout, meddler.config, targets)
        assert differing(meddler.folder, expected) == [], meddler.story


@pytest.mark.slow
def test_a_copy_that_is_intact_needs_no_solver_run_whatever_its_dates(checkout):
    meddler = Meddler(checkout, seed=0)
    meddler.act_copy()
    meddler.act_redate()
    meddler.act_delete_snakemake_s_records()
    files = {path: path.stat().st_ino for path in meddler.folder.glob("runs/*/*")}
    build(checkout, meddler.folder)
    assert {path: path.stat().st_ino for path in files} == files


@pytest.mark.slow
def test_a_build_of_part_of_the_results_does_not_vouch_for_the_rest(checkout):
    build(checkout, "results", CONFIGS[1], ["errors.csv"])
    build(checkout, "results", CONFIGS[1])
    assert differing(checkout.results, clean_bytes(checkout, CONFIGS[1], TABLES)) == []


@pytest.mark.slow
@pytest.mark.parametrize("flag", ["--dry-run", "--summary", "--dag"])
def test_a_question_changes_nothing(checkout, flag):
    def state():
        paths = [checkout.results, *checkout.results.rglob("*")]
        return {path: (path.stat().st_mtime_ns, path.stat().st_size) for path in paths}

    Meddler(checkout, seed=0).act_redate()
    before = state()
    answer = build(checkout, "results", CONFIGS[1], flags=[flag])
    assert "solve" in answer
    assert state() == before


@pytest.mark.slow
def test_a_build_that_is_asked_for_one_file_deletes_no_other(checkout):
    names = ("notes.txt", "settings.yaml", "figures/rivals.png", "errors/stability.csv")
    for name in (*names, "runs/fig2/from_an_old_release.npz"):
        (checkout.results / name).parent.mkdir(exist_ok=True)
        (checkout.results / name).write_text(name)
    before = set(result_files(checkout.results))
    build(checkout, "results", CONFIGS[1], ["errors/fig2.csv"])
    assert set(result_files(checkout.results)) >= before
    assert [(checkout.results / name).read_text() for name in names] == list(names)


@pytest.mark.slow
def test_a_rule_s_code_the_published_values_and_the_order_of_keys_are_in_the_recipes(checkout):
    """Snakemake's own records would notice two of these, so they are deleted."""

    def is_planned(rule):
        shutil.rmtree(checkout.root / ".snakemake", ignore_errors=True)
        return f"rule {rule}:" in build(checkout, "results", flags=["--dry-run"])

    upwind = "  upwind: {iterations: 1}\n"
    checkout.edit("config/config.yaml", upwind, "")
    checkout.edit("config/config.yaml", "  # mine:", upwind + "  # mine:")
    assert is_planned("numbers")

    build(checkout, "results")
    call = "job(log, gather, input.errors"
    checkout.edit("workflow/rules/investigations.smk", call, call + "[::-1]")
    assert is_planned("errors")

    checkout.edit("config/published.yaml", "19.997", "19.996")
    assert is_planned("table1")


@pytest.mark.slow
def test_a_file_made_from_inputs_that_were_not_checked_is_not_vouched_for(checkout):
    """`errors.csv` is made from a damaged file, which `--allowed-rules` keeps from being mended."""
    path = checkout.results / "errors/fig2.csv"
    whole = path.read_bytes()
    Meddler.rewrite(path, b"".join(whole.splitlines(keepends=True)[:-1]))
    (checkout.results / "errors.csv").unlink()
    build(checkout, "results", targets=["errors.csv"], flags=["--allowed-rules", "errors"])
    Meddler.rewrite(path, whole)
    build(checkout, "results")
    assert differing(checkout.results, clean_bytes(checkout, (), TABLES)) == []


def test_a_report_is_refused_for_other_settings_than_the_results_have(checkout):
    arguments = ("results/errors/fig2.csv", "--report", "report.html")
    (line,) = checkout.run(*arguments, "--config", *CONFIGS[1], ok=False).splitlines()
    assert "was not built with these settings" in line
    assert not (checkout.root / "report.html").exists()


def test_the_folder_s_copy_of_its_settings_gives_the_same_experiment(shared):
    kept = make_plan(read_file(shared.results / "settings.used.yaml"))
    assert kept == make_plan(read_file(shared.root / "mine.yaml"))


@pytest.mark.slow
def test_a_file_made_from_code_that_was_edited_during_the_build_is_made_again(checkout):
    """The figure's process reads the edited style, which the build's digest does not describe."""
    figure, style = "results/figures/fig2.png", "workflow/mpdata_replication/core/drawing.py"
    checkout.run(figure)
    expected = (checkout.root / figure).read_bytes()
    command = checkout.command(figure, "--forceall", "--cores", "1")
    with subprocess.Popen(command, env=checkout.env, stderr=subprocess.PIPE, text=True) as process:
        assert "0%" in process.stderr.readline()
        checkout.edit(style, "_SETTINGS: Any = {", '_SETTINGS: Any = {"axes.facecolor": "red",')
        process.communicate()
    assert (checkout.root / figure).read_bytes() != expected
    checkout.edit(style, '"axes.facecolor": "red",', "")
    checkout.run(figure)
    assert (checkout.root / figure).read_bytes() == expected
