"""Keeps the findings, and says things at the right time: warnings, corrections, report, summary."""

from __future__ import annotations

from typing import TYPE_CHECKING

from plandepth import _options, _text
from plandepth._connect import blame, log, report, schemas, sites
from plandepth._connect.advice import Advisor
from plandepth._connect.book import Book
from plandepth._names import escape

if TYPE_CHECKING:
    from plandepth._connect.book import Advice
    from plandepth._connect.lineage import Step
    from plandepth._options import Options
    from plandepth._text import Entry

_MAX_FINDINGS = 200
_MAX_UNREVIEWED = 100
_MAX_SITES = 10_000
_MAX_FIXES_IN_A_WARNING = 3


class _Finding:
    def __init__(self, peak: Advisor) -> None:
        self.peak = peak
        self.occurrences = 0
        self.logged = (0, 0)  # the limit, and its doublings


class Reporter:
    def __init__(self) -> None:
        self.options = _options.Options()
        self.spark_version = ""
        self.calls = self.deepest = 0
        self._book = Book()
        self._findings: dict[str, _Finding] = {}
        self._requests: dict[str, schemas.Requests] = {}
        self._unreviewed: dict[object, tuple[_Finding, Step, Options]] = {}  # grown lineages
        self._last_crossing: tuple[object, str] = (None, "")
        self._has_changed = False

    def cross(self, kind: str, step: Step, doublings: int, former_id: str) -> str:
        """Files a crossing under its finding, and returns that finding's id."""
        options, crossing = self.options, (step.origin(kind), self.options)
        if crossing != self._last_crossing[0]:
            site = blame.rows(step.lineage(kind), kind, options)[0].sites[0]
            self._last_crossing = crossing, site.finding_id(kind)
        id = self._last_crossing[1]
        if id not in self._findings:
            if len(self._findings) >= _MAX_FINDINGS:
                log.once(f"There are {_MAX_FINDINGS} findings. Further ones are not reported.")
                return id
            self._findings[id] = _Finding(Advisor(kind, step, options))
        finding = self._findings[id]
        if id != former_id:
            finding.occurrences += 1
            if former_id in self._findings:
                self._findings[former_id].occurrences -= 1
        self.grow(id, step)
        limit, logged = finding.logged
        if limit != options.limits[kind] or logged < doublings:
            finding.logged = options.limits[kind], doublings
            self._warn(self._read(finding, step, options), is_repeat=limit == options.limits[kind])
        return id

    def grow(self, id: str, step: Step) -> None:
        if finding := self._findings.get(id):
            step.take_place_in(self._unreviewed, finding.peak.kind, (finding, step, self.options))
            if len(self._unreviewed) > _MAX_UNREVIEWED:
                self.review()

    def review(self) -> None:
        """Working out advice takes time, so it waits until a frame is finished."""
        unreviewed, self._unreviewed = self._unreviewed, {}
        for finding, step, options in list(unreviewed.values()):
            for loop in self._read(finding, step, options).culprits[:1]:
                advice = self._book.find(loop)
                if advice and not advice.told and finding.logged[0]:
                    log.warn(_text.heavier_loop(self._tell(advice)))
        for advice in self._book.all():
            if advice.fix.keeps_rows() and advice.loop.objection_from_outside():
                self._book.file(advice.advisor, advice.loop)
                self._correct()
        if self._has_changed:
            self.write_report()

    def whole_list(self, advisor: Advisor, *, is_offence: bool) -> str:
        """One plan with all of its fixes, whatever the log has said."""
        book = Book()
        book.read(advisor, whatever_the_limits=not is_offence)
        finding = report.finding_entry(advisor, book, self.options.shows_names)
        fixes = [report.fix_entry(advice, self.options.shows_names) for advice in book.all()]
        fixes.sort(key=_text.rank)
        return (
            _text.warning(finding, fixes, []) if is_offence else _text.explanation(finding, fixes)
        )

    def warn_of_request(self, step: Step, what: str, fails_at: int) -> None:
        """An ignored loop fails all the same."""
        advisor = Advisor("nodes", step, self.options)
        advice = self._book.file(advisor, max(advisor.main_loops, key=lambda loop: len(loop.steps)))
        if log.is_news(advice):
            finding = report.finding_entry(advisor, self._book, self.options.shows_names)
            finding["accept"] = ""
            finding["headline"] = (
                f"Request too deep: this plan {what}, and Spark Connect's requests"
                f" fail at about {fails_at}, with an error that names no line"
            )
            self._correct()
            log.warn(_text.warning(finding, *self._news_and_given([advice], advisor)))

    def add_schema_request(self, site: sites.Site, start: float, seconds: float) -> None:
        if site.key in self._requests or len(self._requests) < _MAX_SITES:
            requests = self._requests.setdefault(site.key, schemas.Requests(site))
            doublings = requests.add(start, seconds, self.options)
            self._has_changed |= doublings > 0
            if doublings > requests.logged:
                finding, fix = requests.entries()
                is_repeat, requests.logged = requests.logged > 0, doublings
                log.warn(
                    _text.reminder(finding) if is_repeat else _text.warning(finding, [fix], [])
                )
                self.write_report()

    def end(self) -> None:
        self.review()
        findings, requests = list(self._findings.values()), list(self._requests.values())
        if any(finding.logged[0] for finding in findings) or any(one.logged for one in requests):
            log.warn(_text.summary(self.record(), report.local_path(self.options.report)))
        lines = [frame for site in list(sites.seen.values()) for frame in site.named]
        unused = [entry for entry in self.options.ignore if not _options.lists(entry, lines)]
        if unused and lines:
            log.info("These entries of ignore matched no call: " + escape(", ".join(unused)))
        self.write_report()
        # The next session in this process logs its findings anew.
        for finding in findings:
            finding.logged = (0, 0)
        for one in requests:
            one.logged = 0
        for advice in self._book.all():
            advice.told = None

    def record(self) -> Entry:
        shows_names = self.options.shows_names
        slow = [one.entries() for one in list(self._requests.values()) if one.occurrences]
        findings = [finding for finding, _ in slow] + [
            dict(
                report.finding_entry(finding.peak, self._book, shows_names),
                id=id,
                occurrences=finding.occurrences,
            )
            for id, finding in list(self._findings.items())
            if finding.occurrences > 0
        ]
        fixes = [fix for _, fix in slow]
        fixes += [report.fix_entry(advice, shows_names) for advice in self._book.all()]
        for fix in fixes:
            own = [f["occurrences"] for f in findings if f["fixedAt"][:1] == [fix["place"]]]
            fix["occurrences"] = max(own, default=0)
        return {
            "version": 1,
            "sparkVersion": self.spark_version,
            "calls": self.calls,
            "errors": log.failures,
            "deepest": self.deepest,
            "buildMillis": sum(fix["millis"] for fix in fixes),
            "planningMillis": 0,
            "fixes": sorted(fixes, key=_text.rank),
            "findings": sorted(findings, key=lambda f: (-f["totalMillis"], -f["nodes"])),
        }

    def write_report(self) -> None:
        folder, self._has_changed = self.options.report, False
        if folder and self.calls and self.options.mode != "off":
            try:
                report.write(folder, self.record())
            except (OSError, ValueError) as error:
                log.once(escape(f"Cannot write the report to {folder}: {error}"), folder)

    def _read(self, finding: _Finding, step: Step, options: Options) -> Advisor:
        kind = finding.peak.kind
        advisor = Advisor(kind, step, options)
        if step.size(kind) >= finding.peak.step.size(kind):
            finding.peak = advisor
        self._book.read(advisor)
        self._has_changed = True
        self._correct()
        return advisor

    def _warn(self, advisor: Advisor, is_repeat: bool) -> None:
        finding = report.finding_entry(advisor, self._book, self.options.shows_names)
        advice = list(dict.fromkeys(filter(None, map(self._book.find, advisor.culprits))))
        news, given = self._news_and_given(advice[:_MAX_FIXES_IN_A_WARNING], advisor)
        if self.options.mode == "fail":
            log.warn(self.whole_list(advisor, is_offence=True))
        elif is_repeat and not news:
            log.warn(_text.reminder(finding))
        else:
            log.warn(_text.warning(finding, news, given))
        self.write_report()

    def _news_and_given(self, advice: list[Advice], plan: Advisor) -> tuple[list[Entry], list[str]]:
        given = [sites.places(one.loop.place) for one in advice if one.told]
        return [self._tell(one, plan) for one in advice if not one.told], given

    def _correct(self) -> None:
        for advice in self._book.all():
            if advice.told and advice.fix.overrules(advice.told):
                self._has_changed = True
                log.warn(_text.correction(self._tell(advice)))

    def _tell(self, advice: Advice, plan: Advisor | None = None) -> Entry:
        advice.told = advice.fix
        return report.fix_entry(advice, self.options.shows_names, plan or advice.advisor)
