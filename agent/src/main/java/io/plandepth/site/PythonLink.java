package io.plandepth.site;

import org.jspecify.annotations.Nullable;

/** The way back into a PySpark driver, to the object that {@code plandepth._driver} registers. */
public final class PythonLink {
  private static volatile @Nullable Py4jCallback python;

  private PythonLink() {}

  /** Called from Python with Py4J's server, and only if Py4J pins threads. */
  public static void register(Object server, String objectId) throws ReflectiveOperationException {
    python = new Py4jCallback(server, objectId);
  }

  /**
   * The calling Python thread's frames, nearest first, as lines of tab-separated library, file,
   * line, function and module. Empty if Python cannot be asked.
   */
  static String stack() {
    Py4jCallback callback = python;
    return callback == null ? "" : callback.call("stack", null);
  }

  /** Shows a warning in a notebook. Returns true if the log would show it there again. */
  public static boolean showInPlaceOfLog(String warning) {
    Py4jCallback callback = python;
    return callback != null && callback.call("show", warning).equals("shown");
  }
}
