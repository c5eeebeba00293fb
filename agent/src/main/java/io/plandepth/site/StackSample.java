package io.plandepth.site;

import io.plandepth.site.Origin.Role;
import java.util.ArrayList;
import java.util.List;

/** The few JVM frames that matter for one call, picked while the stack is walked. */
final class StackSample implements JvmStack.Visitor {
  /** The site and its three nearest callers. */
  static final int FRAMES_KEPT = 4;

  /** How far to look for the application's line, and then for its callers. */
  private static final int FRAMES_SEARCHED = 256;

  private static final int FRAMES_SEARCHED_FOR_CALLERS = 32;

  /** Nearest first: some library frames, then application frames. Either may be absent. */
  final List<StackTraceElement> frames = new ArrayList<>(FRAMES_KEPT);

  /** True if Spark SQL made the call for its own ends, as {@code show} does. */
  boolean isSparksOwn;

  boolean isFromPython;
  boolean isFromConnect;

  private final Origins origins;
  private boolean passedHookedMethod;
  private int framesSeen;
  private int framesLeft = FRAMES_SEARCHED;
  private int applicationFrames;

  StackSample(Origins origins) {
    this.origins = origins;
  }

  @Override
  public boolean visit(String className, Object frame) {
    if (!passedHookedMethod) {
      passedHookedMethod = className.startsWith("org.apache.spark.sql.");
      return true;
    }
    Role role = origins.of(className).role;
    if (framesSeen++ == 0 && role == Role.SPARK_SQL) {
      // transform calls straight back into Dataset when it is given a method reference.
      isSparksOwn = !JvmStack.element(frame).getMethodName().equals("transform");
      return !isSparksOwn;
    }
    if (role == Role.APPLICATION) {
      if (keep(frame) && applicationFrames++ == 0) {
        framesLeft = FRAMES_SEARCHED_FOR_CALLERS;
      }
    } else if (role == Role.LIBRARY && applicationFrames == 0) {
      keepLibraryFrame(className, frame);
    }
    isFromPython = role == Role.PY4J && applicationFrames == 0;
    isFromConnect |= role == Role.CONNECT_SERVER;
    return role != Role.PY4J
        && role != Role.LAUNCHER
        && applicationFrames < FRAMES_KEPT
        && --framesLeft > 0;
  }

  /**
   * Keeps the library's line. Those of its callers that are not Spark's stand in for the
   * application where the host, and not the user's jar, holds the main class.
   */
  private void keepLibraryFrame(String className, Object frame) {
    boolean isWanted = frames.isEmpty() || !className.startsWith("org.apache.spark.");
    if (isWanted && frames.size() < FRAMES_KEPT) {
      keep(frame);
    }
  }

  /** Skips what compilers generate: forwarders without a line, and bridges on the same line. */
  private boolean keep(Object frame) {
    StackTraceElement element = JvmStack.element(frame);
    if (!frames.isEmpty()) {
      StackTraceElement above = frames.get(frames.size() - 1);
      boolean isSameLine =
          above.getLineNumber() == element.getLineNumber()
              && above.getClassName().equals(element.getClassName())
              && !above.getMethodName().equals(element.getMethodName());
      if (isSameLine || element.getLineNumber() < 0 || isAdapter(element)) {
        return false;
      }
    }
    return frames.add(element);
  }

  private static boolean isAdapter(StackTraceElement element) {
    return element.getMethodName().endsWith("$adapted");
  }
}
