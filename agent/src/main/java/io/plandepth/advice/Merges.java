package io.plandepth.advice;

import static java.util.Collections.singletonList;
import static java.util.stream.Collectors.toList;

import io.plandepth.blame.Ancestry;
import io.plandepth.blame.Loop;
import io.plandepth.blame.Stretch;
import io.plandepth.lineage.Change;
import io.plandepth.lineage.ColumnEdit;
import io.plandepth.lineage.Language;
import io.plandepth.lineage.Step;
import io.plandepth.lineage.Trait;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/** Finds the fewest calls that give a loop's rows. Where there are none, it says why. */
final class Merges {
  private static final int MAX_LAYERS = 10;

  /** Spark 4 resolves one level of nested functions at a time, and gives up after 100. */
  private static final int MAX_COMPOSED_OPERATORS = 40;

  private static final int MAX_COMPOSED_CALLS = 20;

  /** Shorter runs between obstacles are not worth merging one by one. */
  private static final int MIN_CALLS_PER_RUN = 5;

  private final List<Step> steps;
  private final List<ColumnEdit> edits;
  private final Ancestry ancestry;
  private final Job job;
  private final Loop loop;
  private final Function<Reason, Fix> otherwise;

  /** Spark passes a JVM map through an unordered one; a Python dict keeps its order. */
  private final boolean mapsKeepOrder;

  /**
   * @param otherwise gives the fix for a loop that cannot merge
   */
  Merges(Loop loop, Ancestry ancestry, Job job, Function<Reason, Fix> otherwise) {
    this.loop = loop;
    this.ancestry = ancestry;
    this.steps = loop.steps;
    this.edits = Dependencies.editsOf(steps);
    this.job = job;
    this.otherwise = otherwise;
    this.mapsKeepOrder = loop.site.language == Language.PYTHON;
  }

  Fix fix() {
    Step obstacle = MergeRules.obstacleIn(steps);
    Reason objection = MergeRules.objectionToAll(steps);
    if (obstacle != null) {
      Reason reason = Reason.of(Reason.Kind.OBSTACLE, obstacle, 0);
      return objection != null
          ? otherwise.apply(reason)
          : inStages(MAX_LAYERS).orElseGet(() -> inRuns(reason));
    } else if (objection != null) {
      return otherwise.apply(objection);
    } else if (MergeRules.only(Change.Kind.NOTHING, steps)) {
      return new Fix(Remedy.NONE, Reason.of(Reason.Kind.CHANGES_NOTHING));
    } else if (MergeRules.only(Change.Kind.COMPUTES, steps)) {
      return forComputedColumns();
    } else if (MergeRules.only(Change.Kind.RENAMES, steps)) {
      Fix once = oneCall(Remedy.RENAME_ONCE);
      return renamesTakeAMap() ? once : unlessReadLater(once.withIf(true, Fix.Caveat.ONLY_TO_DF));
    } else if (MergeRules.only(Change.Kind.DROPS, steps)) {
      return oneCall(Remedy.DROP_ONCE);
    } else if (MergeRules.any(Trait.HAS_DUPLICATE_NAMES, steps)) {
      return otherwise.apply(Reason.of(Reason.Kind.NAMESAKES));
    }
    int chain = Dependencies.longestChain(steps, step -> step.change.kind != Change.Kind.RENAMES);
    if (chain > 1) {
      return inStages(MAX_LAYERS).orElseGet(() -> chained(chain));
    } else if (MergeRules.any(Trait.BUILDS_STRUCT, steps)
        && edits.stream().anyMatch(edit -> edit.formerName != null)) {
      return inStages(MAX_LAYERS)
          .orElseGet(() -> otherwise.apply(Reason.of(Reason.Kind.NAMES_FIELDS)));
    }
    return unlessReadLater(oneCall(Remedy.SELECT_ONCE));
  }

  /** One call never makes the columns that the loop made and then dropped or renamed. */
  private Fix unlessReadLater(Fix oneCall) {
    return ancestry.from(loop).stream()
        .filter(step -> step.change.has(Trait.READS_HIDDEN_COLUMN))
        .min(Comparator.comparingLong(step -> step.madeAt))
        .map(
            reader ->
                inStages(MAX_LAYERS)
                    .orElseGet(() -> otherwise.apply(Reason.of(Reason.Kind.OBSTACLE, reader, 0))))
        .orElse(oneCall);
  }

  private Fix forComputedColumns() {
    List<List<Step>> layers = Dependencies.layers(steps);
    if (layers.size() == 1) {
      return oneCall(Remedy.BATCH)
          .withIf(reorders(layers), Fix.Caveat.REORDERS)
          .withIf(added(edits).size() < edits.size(), Fix.Caveat.REPLACES);
    }
    Optional<Fix> stages = inStages(Math.min(layers.size(), MAX_LAYERS));
    if (stages.isPresent() || MergeRules.areFills(steps)) {
      return stages.orElseGet(() -> chained(layers.size()));
    } else if (layers.size() <= MAX_LAYERS && layers.size() * 2 <= steps.size()) {
      return inLayers(Reason.Kind.DEPENDENT, layers);
    }
    List<Step> rewrites = Dependencies.longestRewrite(steps);
    return rewrites.size() == edits.size() ? composed(rewrites) : chained(layers.size());
  }

  private Optional<Fix> inStages(int most) {
    List<List<Step>> stages = Stages.of(steps, Math.min(most, steps.size() / 2));
    boolean renames = steps.stream().anyMatch(step -> step.change.kind == Change.Kind.RENAMES);
    // In another order, a call that found no column of its name might find one.
    boolean holds =
        !stages.isEmpty()
            && !mayHaveChangedNothing()
            && (job.hasWithColumnsRenamed.getAsBoolean() || !renames);
    return holds ? Optional.of(inLayers(Reason.Kind.OWN_COLUMNS, stages)) : Optional.empty();
  }

  private Fix inLayers(Reason.Kind why, List<List<Step>> layers) {
    // Several of the loop's lines may call one helper, whose line then tells no layer from another.
    long helpersLines = steps.stream().map(step -> step.site.frame).distinct().count();
    return new Fix(Remedy.LAYERS, Reason.of(why))
        .in(layers, loop.lines.count() > helpersLines ? loop::lineOf : site -> site.frame)
        .withIf(reorders(layers), Fix.Caveat.REORDERS);
  }

  /** All calls rewrite one column. */
  private Fix composed(List<Step> rewrites) {
    Step last = rewrites.get(rewrites.size() - 1);
    long reads =
        rewrites.stream().skip(1).mapToLong(Dependencies::readsOfOwnColumn).max().orElse(0);
    boolean nests =
        Stream.of(Trait.HAS_WINDOW, Trait.FOLLOWS_ROW_ORDER, Trait.BUILDS_STRUCT)
            .noneMatch(trait -> MergeRules.any(trait, steps));
    boolean isShort =
        steps.size() <= MAX_COMPOSED_CALLS
            && steps.stream().mapToInt(step -> step.change.operators).sum()
                <= MAX_COMPOSED_OPERATORS;
    if (reads > 1) {
      return otherwise.apply(Reason.of(Reason.Kind.WOULD_EXPLODE, last, reads));
    } else if (!nests || (reads == 1 && !isShort)) {
      return otherwise.apply(Reason.of(Reason.Kind.UNCOMPOSABLE, last, 0));
    }
    Reason.Kind why = reads == 0 ? Reason.Kind.OVERWRITTEN : Reason.Kind.REWRITTEN;
    return new Fix(Remedy.COMPOSE, Reason.of(why, last, 0)).in(singletonList(singletonList(last)));
  }

  /** withColumnsRenamed applies its pairs in no promised order, and 3.5's rejects duplicates. */
  private boolean renamesTakeAMap() {
    Set<String> formerNames = new HashSet<>();
    Set<String> newNames = new HashSet<>();
    for (ColumnEdit edit : edits) {
      if (edit.formerName != null && !edit.formerName.equalsIgnoreCase(edit.name)) {
        formerNames.add(Dependencies.folded(edit.formerName));
        newNames.add(Dependencies.folded(edit.name));
      }
    }
    return job.hasWithColumnsRenamed.getAsBoolean()
        && Collections.disjoint(formerNames, newNames)
        && !mayHaveChangedNothing()
        && !MergeRules.any(Trait.HAS_DUPLICATE_NAMES, steps)
        && Dependencies.longestRewrite(steps).size() <= 1;
  }

  private Fix inRuns(Reason obstacle) {
    List<List<Step>> runs = Stretch.runs(steps, MergeRules.mergeableAmong(steps));
    int merged = runs.stream().mapToInt(List::size).sum();
    boolean holds =
        merged >= MIN_CALLS_PER_RUN * Math.max(runs.size(), steps.size() - merged)
            && runs.stream()
                .allMatch(
                    run ->
                        MergeRules.only(Change.Kind.COMPUTES, run)
                            && Dependencies.layers(run).size() <= 1)
            && MergeRules.obstaclesAreAlike(steps)
            // A merged run may order its columns and rows differently. A tie or a star would show
            // it.
            && !MergeRules.any(Trait.HAS_WINDOW, steps)
            && (mapsKeepOrder || steps.stream().noneMatch(Merges::goesByPosition));
    return holds
        ? new Fix(Remedy.BATCH_EACH_RUN, obstacle)
            .in(runs.subList(0, 1))
            .withIf(!mapsKeepOrder, Fix.Caveat.REORDERS)
        : otherwise.apply(obstacle);
  }

  private static boolean goesByPosition(Step step) {
    Change.Kind kind = step.change.kind;
    return step.change.has(Trait.USES_STAR)
        || !(kind.touchesOnlyColumns()
            || kind == Change.Kind.FILTERS
            || kind == Change.Kind.CACHES);
  }

  private Fix oneCall(Remedy remedy) {
    return new Fix(remedy, Reason.of(Reason.Kind.INDEPENDENT)).in(singletonList(steps));
  }

  private Fix chained(int length) {
    return otherwise.apply(Reason.of(Reason.Kind.LONG_CHAIN, null, length));
  }

  private boolean mayHaveChangedNothing() {
    return steps.stream().anyMatch(step -> job.ledger.mayHaveChangedNothing(step.site));
  }

  private boolean reorders(List<List<Step>> layers) {
    List<ColumnEdit> added =
        added(Dependencies.editsOf(layers.stream().flatMap(List::stream).collect(toList())));
    return mapsKeepOrder ? !added.equals(added(edits)) : added.size() > 1;
  }

  private static List<ColumnEdit> added(List<ColumnEdit> columns) {
    return columns.stream().filter(edit -> edit.replacedId == ColumnEdit.NO_ID).collect(toList());
  }
}
