package io.plandepth.hook;

import io.plandepth.DeepPlanException;
import io.plandepth.watcher.Log;
import io.plandepth.watcher.Watcher;
import java.io.File;
import org.jspecify.annotations.Nullable;

/** The static methods that woven code calls. The weavers name them as text. */
public final class Hooks {
  static final String INTERNAL_NAME = "io/plandepth/hook/Hooks";

  private Hooks() {}

  public static void enter(Object receiver, @Nullable Object argument, String operation) {
    Watcher.enter(receiver, argument, operation);
  }

  public static void exit(@Nullable Object result) {
    String warning = Watcher.exit(result);
    if (warning != null) {
      throw new DeepPlanException(warning);
    }
  }

  public static void abort() {
    Watcher.abort();
  }

  /** Puts the jar's Python folder first on the driver's path, so its sitecustomize runs. */
  public static String driverPythonPath(String path) {
    try {
      File jar = new File(Hooks.class.getProtectionDomain().getCodeSource().getLocation().toURI());
      String folder = new File(jar, "python").getPath();
      return folder.contains(File.pathSeparator) ? path : folder + File.pathSeparator + path;
    } catch (Throwable failure) {
      Log.trouble("The agent cannot find its own jar, so Python lines are unknown: " + failure);
      return path;
    }
  }
}
