package io.plandepth.report;

import static java.util.Collections.emptyList;
import static java.util.Collections.singletonList;
import static java.util.stream.Collectors.toList;

import io.plandepth.advice.Advisor;
import io.plandepth.blame.Lines;
import io.plandepth.blame.Loop;
import io.plandepth.finding.Evidence;
import io.plandepth.finding.IgnoreList;
import io.plandepth.finding.Incident;
import io.plandepth.finding.Names;
import io.plandepth.lineage.CallSite;
import io.plandepth.lineage.CallSite.Source;
import io.plandepth.lineage.Counts;
import io.plandepth.lineage.Frame;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** The narrowest thing that silences a finding, in a form that works where the user is. */
final class Acceptance {
  private static final String COMMENT = "\"# plandepth: ignore\"";
  private static final int MAX_COMMENTS = 3;
  private static final int MAX_ENTRIES = 8;

  private Acceptance() {}

  /**
   * @param site the finding's heaviest, which shows where the user is
   */
  static String of(Advisor advisor, CallSite site) {
    Evidence evidence = advisor.evidence;
    Lines lines = new Lines(linesToIgnore(advisor).stream());
    if (lines.count() == 0 || lines.byFunction.size() > MAX_ENTRIES) {
      long limit = site.source == Source.LINE ? Counts.multiply(2, evidence.size) : 0;
      return setting(site, evidence.kind.option, Long.toString(limit));
    }
    List<String> places = new ArrayList<>();
    lines.byFunction.forEach(frames -> places.addAll(placesToComment(frames)));
    boolean takesComments =
        lines.byFunction.stream()
            .allMatch(frames -> allFit(frames) || frames.get(0).comments.headLine > 0);
    if (takesComments && places.size() <= MAX_COMMENTS) {
      return "put " + COMMENT + " " + String.join(" and ", places);
    }
    // The setting replaces the list, so it repeats the entries that are in force.
    Set<String> entries = new LinkedHashSet<>(evidence.limits.ignore.entries);
    lines.ranges().forEach(range -> entries.add(IgnoreList.entryFor(range)));
    return setting(site, "ignore", String.join(",", entries));
  }

  /** The lines of the heaviest loops, until the rest is within the limit; none if it never is. */
  private static List<Frame> linesToIgnore(Advisor advisor) {
    Evidence evidence = advisor.evidence;
    if (evidence.incident != null) {
      return linesOf(evidence.incident, advisor);
    }
    boolean isOfSize = evidence.explosion == null;
    long excess = isOfSize ? evidence.excess(evidence.kind) : 0;
    List<Frame> frames = new ArrayList<>();
    for (Loop loop : isOfSize ? advisor.heaviestFirst(evidence.kind) : advisor.culprits()) {
      if (loop.site.source == Source.CONNECT_CLIENT && frames.isEmpty()) {
        return emptyList(); // it would go on growing, whichever other line is accepted
      } else if (loop.site.source == Source.LINE && (excess > 0 || !isOfSize)) {
        frames.addAll(loop.lines.frames());
        excess -= advisor.countedIn(loop, evidence.kind);
      }
    }
    return excess <= 0 ? frames : emptyList();
  }

  /** A slow query is accepted at its own line, and a slow loop where its fix stands. */
  private static List<Frame> linesOf(Incident incident, Advisor advisor) {
    if (incident.site.source != Source.LINE) {
      return emptyList();
    } else if (incident.loop == null) {
      return singletonList(incident.site.applicationFrame());
    }
    Optional<Loop> fixed = advisor.culprits().stream().findFirst();
    return incident.loop.mainSites.stream()
        .map(site -> fixed.map(loop -> loop.lineOf(site)).orElse(site.applicationFrame()))
        .collect(toList());
  }

  private static List<String> placesToComment(List<Frame> frames) {
    Frame first = frames.get(0);
    int head = first.comments.headLine;
    if ((frames.size() <= MAX_COMMENTS && allFit(frames)) || head == 0) {
      return frames.stream().map(frame -> "on " + Names.escape(frame.location())).collect(toList());
    }
    boolean isWholeCell = first.isInCell() && first.function.startsWith("<");
    return Collections.singletonList(
        isWholeCell
            ? "on a line of its own at the top of " + first.path
            : "on " + Names.escape(first.path) + ":" + head);
  }

  private static boolean allFit(List<Frame> frames) {
    return frames.stream().allMatch(frame -> frame.comments.fitOnLine);
  }

  private static String setting(CallSite site, String option, String value) {
    String key = "spark.plandepth." + option;
    String pair = Names.escape(key + "=" + value);
    if (site.source == Source.SQL_SHELL) {
      return "SET " + pair + ";";
    } else if (site.source == Source.CONNECT_CLIENT
        || site.frames().stream().anyMatch(Frame::isInteractive)) {
      String text = Names.escape(value.replace("\\", "\\\\").replace("\"", "\\\""));
      return "spark.conf.set(\"" + key + "\", \"" + text + "\")";
    }
    boolean needsQuotes = !pair.matches("[\\w.,:=%+/-]*");
    return "--conf " + (needsQuotes ? "'" + pair.replace("'", "'\\''") + "'" : pair);
  }
}
