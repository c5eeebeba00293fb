package io.plandepth.watcher;

import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One thread's view of the options. A Spark setting can change between any two calls, so each call
 * checks a few keys; a session's settings are scanned and parsed only when that shows a change.
 */
final class OptionsCache {
  private static final String PREFIX = "spark.plandepth.";

  /** The options' keys and any misspelt ones, and the values that they had. */
  private String[] watchedKeys = {};

  private @Nullable String[] watchedValues = {};
  private int settingsCount = -1;
  private Map<String, String> arguments = Collections.emptyMap();
  private @Nullable Options options;

  Options current(Map<String, String> settings) {
    Options known = options;
    if (known != null && isCurrent(settings)) {
      return known;
    }
    arguments = Installation.arguments();
    Map<String, String> values = new LinkedHashMap<>(arguments);
    Map<String, @Nullable String> watchedSettings = new HashMap<>();
    Options.NAMES.forEach(name -> watchedSettings.put(PREFIX + name, null));
    synchronized (settings) {
      settingsCount = settings.size();
      settings.forEach(
          (key, value) -> {
            if (key.trim().startsWith(PREFIX)) {
              watchedSettings.put(key, value);
              values.put(key.trim().substring(PREFIX.length()).trim(), value);
            }
          });
    }
    watchedKeys = watchedSettings.keySet().toArray(new String[0]);
    watchedValues = watchedSettings.values().toArray(new String[0]);
    Options parsed = new Options(values);
    parsed.problems.forEach(Log::warnOnce);
    options = parsed;
    return parsed;
  }

  private boolean isCurrent(Map<String, String> settings) {
    synchronized (settings) {
      for (int i = 0; i < watchedKeys.length; i++) {
        if (!Objects.equals(settings.get(watchedKeys[i]), watchedValues[i])) {
          return false;
        }
      }
      return settings.size() == settingsCount && arguments.equals(Installation.arguments());
    }
  }
}
