package io.plandepth.watcher;

import io.plandepth.finding.Blame;
import io.plandepth.finding.Evidence;
import io.plandepth.finding.Findings;
import io.plandepth.finding.Kind;
import io.plandepth.finding.Verdict;
import io.plandepth.lineage.CallSite;
import io.plandepth.lineage.CallSite.Source;
import io.plandepth.lineage.Explosion;
import io.plandepth.lineage.Language;
import io.plandepth.lineage.Step;
import io.plandepth.site.CallSites;
import io.plandepth.site.StackSample;
import io.plandepth.spark.Inputs;
import io.plandepth.spark.Lineages;
import io.plandepth.spark.SparkFrame;
import org.jspecify.annotations.Nullable;

/** The steps for one call that has returned: who called, what it added, and is that too much. */
final class Observer {
  final CallSites sites = new CallSites(Log::warnOnce);
  private final Findings findings = new Findings(Log::warnOnce);
  private final Reporter reporter = new Reporter(findings);
  private final Lineages lineages =
      new Lineages(
          CallSite.withoutLine(
              "", Installation.isLate() ? Source.BEFORE_ATTACH : Source.NOT_WATCHED, Language.JAVA),
          Log::warnOnce);

  void follow(SparkFrame frame, Options options) {
    reporter.follow(frame, options);
  }

  /** Returns the text to fail the call with, or null to let it return. */
  @Nullable String observe(
      Call call, StackSample caller, SparkFrame frame, long nanos, Options options) {
    CallSite site = sites.of(call.operation, caller);
    if (site == null) {
      return null;
    }
    reporter.countCall();
    Inputs inputs = lineages.inputsOf(call.receiver, call.argument);
    Step step = lineages.stepFor(frame, inputs, site, nanos);
    if (step == null) {
      return null;
    }
    long limit = options.limits.of(Kind.EXPRESSION);
    Explosion explosion = limit == 0 ? null : lineages.explosionIn(frame, inputs, step, limit);

    Verdict verdict = findings.judge(step, explosion, options.limits);
    lineages.remember(frame, verdict.markedStep());
    reporter.tell(verdict, site);
    Evidence offence = options.mode == Mode.FAIL ? verdict.offence() : null;
    return offence == null ? null : reporter.text().warning(new Blame(offence));
  }

  String explain(SparkFrame frame, OptionsCache cache) {
    Options options = cache.current(frame.settings());
    Evidence evidence = new Evidence(Kind.DEPTH, lineages.lineageOf(frame), options.limits);
    return reporter.text().explanation(new Blame(evidence));
  }
}
