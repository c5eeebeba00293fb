package io.plandepth.blame;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toList;

import io.plandepth.finding.Kind;
import io.plandepth.lineage.CallSite;
import io.plandepth.lineage.Counts;
import io.plandepth.lineage.Frame;
import io.plandepth.lineage.Step;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Consecutive calls that get one fix: those of a loop, or of lines that each ran once. */
public final class Loop {
  private static final Pattern COMPREHENSION = Pattern.compile("<(list|set|dict)comp>");

  /** Oldest first. */
  public final List<Step> steps;

  /** False for lines that each ran once. */
  public final boolean repeats;

  /** The site that added the most. In a cell, it has the number of the cell's latest run. */
  public final CallSite site;

  /** The lines of the loop's own function that make the calls, or lead to them. */
  public final Lines lines;

  private final Scope scope;

  Loop(List<Step> steps, Scope scope, boolean repeats) {
    this(steps, scope, repeats, heaviestSiteOf(steps));
  }

  private Loop(List<Step> steps, Scope scope, boolean repeats, CallSite site) {
    this.steps = Collections.unmodifiableList(new ArrayList<>(steps));
    this.scope = scope;
    this.repeats = repeats;
    this.site = site;
    this.lines =
        new Lines(
            steps.stream()
                .map(step -> step.site)
                .filter(call -> call.wasWatched() || !site.wasWatched())
                .map(this::lineOf));
  }

  Loop standingAt(CallSite other) {
    return new Loop(steps, scope, repeats, other);
  }

  /** Where the fix stands: a loop's heaviest line, or all of the lines that ran once. */
  public Lines place() {
    return repeats ? new Lines(Stream.of(lineOf(site))) : lines;
  }

  public Step last() {
    return steps.get(steps.size() - 1);
  }

  /** How often the body ran; or, where nothing repeats, the number of calls. */
  public int passes() {
    if (!repeats) {
      return steps.size();
    }
    Map<List<Object>, Integer> ownCalls = new HashMap<>();
    Map<CallSite, Integer> innerCalls = new HashMap<>();
    for (Step step : steps) {
      CallSite call = step.site;
      if (call.library == null && helperFramesOf(call).stream().noneMatch(Frame::mayLoop)) {
        ownCalls.merge(Arrays.asList(call.operation, call.frame, lineOf(call)), 1, Integer::sum);
      } else {
        innerCalls.merge(call, 1, Integer::sum);
      }
    }
    // A library or an inner loop can reach a line many times in a pass, so its rarest line counts.
    int byInner = innerCalls.values().stream().filter(n -> n > 1).min(Integer::compare).orElse(1);
    int passes = ownCalls.values().stream().max(Integer::compare).orElse(byInner);
    return passes > 1
        ? passes
        : new Lines(steps.stream().map(step -> step.site.frame)).byFunction.size();
  }

  /** What the calls added to the plan's size, in this kind's unit. */
  public long added(Kind kind) {
    return steps.stream().mapToLong(kind::addedBy).reduce(0, Counts::add);
  }

  public static long addedBy(List<Loop> runs, Kind kind) {
    return runs.stream().mapToLong(run -> run.added(kind)).reduce(0, Counts::add);
  }

  /** True if a library made all of the calls, for one call of the application's. */
  public boolean isALibrarys() {
    return scope.isLibrary();
  }

  /** The names of the functions that make calls in the loop's place. */
  public List<String> helpers() {
    return steps.stream()
        .flatMap(step -> helperFramesOf(step.site).stream().limit(1))
        .filter(
            frame -> !frame.function.startsWith("<") || !frame.source.equals(lineOf(site).source))
        .map(frame -> frame.function)
        .distinct()
        .collect(toList());
  }

  /** The line that called the loop's function. */
  public @Nullable Frame caller() {
    return callerOf(site);
  }

  /** The same, for any site that this loop's lines lead to. */
  public @Nullable Frame callerOf(CallSite call) {
    return scope.callerIn(call);
  }

  /** How far a site is from this loop's own lines; -1 if the loop does not lead to it. */
  public int distanceTo(CallSite call) {
    int index = scope.indexIn(call);
    if (index < 0 || !call.wasWatched()) {
      return -1;
    }
    Frame line = lineOf(call);
    // A call in the body may build another frame, such as the right side of a join.
    boolean isInBody = repeats && line.mayLoop() && line.loopLine == lineOf(site).loopLine;
    boolean isOwn = line.line == 0 ? call.equals(site) : lines.contains(line);
    return isOwn || (isInBody && !isALibrarys()) ? 2 * index + (isOwn ? 0 : 1) : -1;
  }

  /** How often the notebook cell that made the calls ran, each time on the last run's result. */
  public long cellRuns() {
    return Row.cellRunsOf(steps.stream().filter(step -> step.site.equals(site)));
  }

  /** The slowest loop inside a library's calls, as the library's owner sees it. */
  public Loop slowestPart() {
    List<Step> part =
        Collections.max(
            Stretch.blocks(steps, step -> step.site),
            Comparator.<List<Step>, Boolean>comparing(block -> block.size() > 1)
                .thenComparingLong(block -> block.stream().mapToLong(step -> step.nanos).sum()));
    boolean isLoop = part.size() > 1;
    return new Loop(isLoop ? part : steps, Scope.of(heaviestSiteOf(part).frame), isLoop);
  }

  /** The line of the loop's own function that makes this call, or leads to it. */
  public Frame lineOf(CallSite call) {
    int index = scope.indexIn(call);
    if (index < 0 || scope.isLibrary()) {
      return call.applicationFrame();
    }
    // A lambda that a loop of the same function runs may be written far from that loop.
    for (Frame frame : call.stack.subList(index, scope.callerIndexIn(call))) {
      if (frame.mayLoop() && frame.loopLine < frame.line) {
        return frame;
      }
    }
    // Before Python 3.12, a comprehension runs as a function of its own.
    boolean isComprehension = COMPREHENSION.matcher(call.stack.get(index).function).matches();
    return call.stack.get(isComprehension ? Math.min(index + 1, call.stack.size() - 1) : index);
  }

  private List<Frame> helperFramesOf(CallSite call) {
    return call.stack.subList(0, Math.max(0, scope.indexIn(call)));
  }

  private static CallSite heaviestSiteOf(List<Step> steps) {
    Map<Object, Long> nodes = new LinkedHashMap<>();
    Map<Object, CallSite> latest = new HashMap<>();
    for (Step step : steps) {
      nodes.merge(step.site.route, step.addedNodes(), Counts::add);
      latest.put(step.site.route, step.site);
    }
    return requireNonNull(
        latest.get(Collections.max(nodes.entrySet(), Map.Entry.comparingByValue()).getKey()));
  }
}
