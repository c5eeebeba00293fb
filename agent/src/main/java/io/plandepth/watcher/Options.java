package io.plandepth.watcher;

import io.plandepth.finding.IgnoreList;
import io.plandepth.finding.Kind;
import io.plandepth.finding.Limits;
import io.plandepth.finding.Names;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** The options in force, parsed from text. What is wrong is named, and its default applies. */
final class Options {
  static final String IGNORE = "ignore";
  static final List<String> NAMES =
      Collections.unmodifiableList(
          Arrays.asList(
              Kind.DEPTH.option,
              Kind.NODES.option,
              Kind.EXPRESSION.option,
              "mode",
              IGNORE,
              "report"));

  final Limits limits;
  final Mode mode;

  /** Empty for no report. */
  final String reportFolder;

  /** One sentence for each bad name or value. */
  final List<String> problems = new ArrayList<>();

  Options(Map<String, String> values) {
    for (String name : values.keySet()) {
      if (!NAMES.contains(name)) {
        problems.add(
            String.format(
                "Unknown option '%s' has no effect. The options are %s.",
                Names.show(name), String.join(", ", NAMES)));
      }
    }
    limits =
        new Limits(
            limit(Kind.DEPTH, values),
            limit(Kind.NODES, values),
            limit(Kind.EXPRESSION, values),
            ignoreList(values.getOrDefault(IGNORE, "")));
    mode = mode(values.getOrDefault("mode", "warn").trim());
    reportFolder = values.getOrDefault("report", "").trim();
  }

  private long limit(Kind kind, Map<String, String> values) {
    long fallback = Limits.DEFAULT.of(kind);
    String value = values.getOrDefault(kind.option, Long.toString(fallback)).trim();
    if (value.matches("\\d{1,18}")) {
      return Long.parseLong(value);
    }
    reject(kind.option, value, "a whole number, or 0 for no limit. Using " + fallback);
    return fallback;
  }

  private Mode mode(String value) {
    for (Mode candidate : Mode.values()) {
      if (candidate.name().equalsIgnoreCase(value)) {
        return candidate;
      }
    }
    reject("mode", value, "warn, fail or off. Using warn");
    return Mode.WARN;
  }

  private IgnoreList ignoreList(String value) {
    List<String> entries = new ArrayList<>();
    for (String piece : value.split(",", -1)) {
      String entry = piece.trim();
      if (IgnoreList.isValid(entry)) {
        entries.add(entry);
      } else if (!entry.isEmpty()) {
        reject(IGNORE, entry, "File.ext, File.ext:line, or a class or package. Leaving it out");
      }
    }
    return new IgnoreList(entries);
  }

  private void reject(String name, String value, String expected) {
    problems.add(
        "Bad value '" + Names.show(value) + "' for " + name + ": expected " + expected + ".");
  }

  /** The options that decide what is logged, as they would be written. */
  String describe() {
    List<String> parts = new ArrayList<>();
    for (Kind kind : Kind.values()) {
      parts.add(kind.option + "=" + limits.of(kind));
    }
    parts.add("mode=" + mode.name().toLowerCase(Locale.ROOT));
    limits.ignore.entries.forEach(entry -> parts.add("ignore=" + Names.escape(entry)));
    return String.join(", ", parts);
  }
}
