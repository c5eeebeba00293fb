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

  private final Map<String, @Nullable String> watchedSettings = new HashMap<>();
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
    watchedSettings.clear();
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
    Options parsed = new Options(values);
    parsed.problems.forEach(Log::warnOnce);
    options = parsed;
    return parsed;
  }

  private boolean isCurrent(Map<String, String> settings) {
    if (settings.size() != settingsCount || !arguments.equals(Installation.arguments())) {
      return false;
    }
    for (Map.Entry<String, @Nullable String> setting : watchedSettings.entrySet()) {
      if (!Objects.equals(settings.get(setting.getKey()), setting.getValue())) {
        return false;
      }
    }
    return true;
  }
}
