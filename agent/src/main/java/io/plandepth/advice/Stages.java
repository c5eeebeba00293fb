package io.plandepth.advice;

import static java.util.Collections.emptyList;
import static java.util.Collections.singletonList;
import static java.util.Collections.unmodifiableList;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;

import io.plandepth.lineage.ColumnEdit;
import io.plandepth.lineage.Step;
import io.plandepth.lineage.Trait;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.LongStream;

/**
 * For a loop that takes each column through a few steps, such as rename, trim and cast. Calls on
 * different columns can come in any order, so each line of the body can do all columns at once.
 */
final class Stages {
  private static final Pattern OPERATIONS =
      Pattern.compile("withColumns?|withColumnRenamed|drop|fill");

  /** Links the names that belong together, because a call touches or reads both. */
  private final Map<String, String> links = new HashMap<>();

  private Stages() {}

  /** The calls of each stage, in an order that keeps the rows; none if there is no such order. */
  static List<List<Step>> of(List<Step> steps, int most) {
    boolean areKnown =
        steps.stream()
            .allMatch(
                step ->
                    step.change.isSafeToMerge()
                        && OPERATIONS.matcher(step.site.operation).matches()
                        && !step.change.has(Trait.HAS_DUPLICATE_NAMES)
                        && !step.change.edits().isEmpty());
    Collection<List<Step>> columns = areKnown ? new Stages().byColumn(steps) : emptyList();
    return columns.size() > 1 ? inOrder(columns, most) : emptyList();
  }

  private Collection<List<Step>> byColumn(List<Step> steps) {
    Map<Long, String> touched = new HashMap<>();
    for (ColumnEdit edit : Dependencies.editsOf(steps)) {
      touched.put(edit.id, edit.name);
      touched.put(edit.replacedId, edit.formerName == null ? edit.name : edit.formerName);
    }
    for (Step step : steps) {
      String own = step.change.edits().get(0).name;
      LongStream written =
          step.change.edits().stream()
              .flatMapToLong(edit -> LongStream.of(edit.id, edit.replacedId));
      LongStream.concat(written, step.change.reads())
          .filter(id -> id != ColumnEdit.NO_ID)
          .mapToObj(id -> touched.getOrDefault(id, own))
          .forEach(name -> link(name, own));
    }
    return steps.stream()
        .collect(
            groupingBy(
                step -> rootOf(step.change.edits().get(0).name), LinkedHashMap::new, toList()))
        .values();
  }

  /** A stage is a site's first call for each column, or its second, and so on. */
  private static List<List<Step>> inOrder(Collection<List<Step>> columns, int most) {
    Map<Object, List<Step>> calls = new LinkedHashMap<>();
    Map<Object, Set<Object>> awaited = new LinkedHashMap<>();
    Map<Object, Integer> usualCounts = new HashMap<>();
    for (List<Step> column : columns) {
      Map<Object, Integer> counts = new HashMap<>();
      List<Object> before = emptyList();
      for (Step step : column) {
        Object site = Arrays.asList(step.site.frame, Layer.operationOf(step));
        Object stage = Arrays.asList(site, counts.merge(site, 1, Integer::sum));
        calls.computeIfAbsent(stage, key -> new ArrayList<>()).add(step);
        awaited.computeIfAbsent(stage, key -> new HashSet<>()).addAll(before);
        before = singletonList(stage);
      }
      // A line may chain calls. If it has more for some columns, its passes read each other.
      counts.forEach(usualCounts::putIfAbsent);
      if (!usualCounts.entrySet().containsAll(counts.entrySet())) {
        return emptyList();
      }
    }
    List<List<Step>> ordered = new ArrayList<>();
    while (!awaited.isEmpty()) {
      Optional<Object> next =
          awaited.keySet().stream()
              .filter(stage -> Collections.disjoint(awaited.get(stage), awaited.keySet()))
              .findFirst();
      if (!next.isPresent() || calls.size() > most) {
        return emptyList();
      }
      awaited.remove(next.get());
      List<Step> stage = requireNonNull(calls.get(next.get()));
      stage.sort((one, other) -> Long.signum(one.madeAt - other.madeAt));
      ordered.add(stage);
    }
    return unmodifiableList(ordered);
  }

  private void link(String name, String other) {
    if (!rootOf(name).equals(rootOf(other))) {
      links.put(rootOf(name), rootOf(other));
    }
  }

  private String rootOf(String name) {
    String root = Dependencies.folded(name);
    for (String next = root; next != null; next = links.get(root)) {
      root = next;
    }
    return root;
  }
}
