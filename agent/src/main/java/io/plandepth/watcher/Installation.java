package io.plandepth.watcher;

import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Whether the agent is in this JVM, and with which arguments. {@code premain} runs this, so it must
 * load neither Spark nor SLF4J.
 */
public final class Installation {
  private static volatile boolean installed;
  private static volatile boolean late;
  private static volatile Map<String, String> arguments = Collections.emptyMap();

  private Installation() {}

  /** Returns true for the first attachment only. */
  public static synchronized boolean begin(boolean intoRunningJvm) {
    if (installed) {
      return false;
    }
    late = intoRunningJvm;
    installed = true;
    return true;
  }

  /** Splits agent arguments into {@code name=value} pairs. */
  public static List<String> pairs(@Nullable String agentArguments) {
    return Arrays.asList((agentArguments == null ? "" : agentArguments).split(",", -1));
  }

  /** Sets the options that these {@code name=value} pairs give. The others keep their values. */
  public static synchronized void configure(List<String> pairs) {
    Map<String, String> merged = new LinkedHashMap<>(arguments);
    merged.putAll(parse(pairs));
    arguments = Collections.unmodifiableMap(merged);
  }

  /** What is wrong with these pairs, one sentence each. */
  public static List<String> problemsWith(List<String> pairs) {
    return new Options(parse(pairs)).problems;
  }

  public static boolean isInstalled() {
    return installed;
  }

  static boolean isLate() {
    return late;
  }

  static Map<String, String> arguments() {
    return arguments;
  }

  static Map<String, String> parse(List<String> pairs) {
    Map<String, String> values = new LinkedHashMap<>();
    for (String pair : pairs) {
      if (pair.trim().isEmpty()) {
        continue;
      }
      String[] nameAndValue = pair.split("=", 2);
      String name = canonical(nameAndValue[0].trim());
      String value = nameAndValue.length == 2 ? nameAndValue[1] : "";
      boolean repeats = name.equals(Options.IGNORE) && values.containsKey(name);
      values.put(name, repeats ? values.get(name) + "," + value : value);
    }
    return values;
  }

  private static String canonical(String name) {
    for (String known : Options.NAMES) {
      if (known.equalsIgnoreCase(name)) {
        return known;
      }
    }
    return name;
  }
}
