package io.plandepth.site;

import io.plandepth.lineage.CallSite;
import io.plandepth.site.Origin.Role;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The few JVM frames that matter for one call, out of those that a walk has passed so far. */
public final class StackSample {
  /** The site and its three nearest callers. */
  static final int FRAMES_KEPT = 4;

  /** How far to look for the application's line, and then for its callers. */
  private static final int FRAMES_SEARCHED = 256;

  private static final int FRAMES_SEARCHED_FOR_CALLERS = 32;

  /** Nearest first: some library frames, then application frames. Either may be absent. */
  List<StackTraceElement> frames = Collections.emptyList();

  /** True once no further frame can matter. */
  boolean isComplete;

  /** True if Spark SQL made the call for its own ends, as {@code show} does. */
  boolean isSparksOwn;

  boolean isFromPython;
  boolean isFromConnect;

  /** Python's frames, if they came with its request. */
  @Nullable String python;

  /** What {@link CallSites} made of these frames, if they alone decide it. */
  @Nullable CallSite site;

  private final Origins origins;
  private boolean passedHookedMethod;
  private int framesSeen;
  private int framesLeft = FRAMES_SEARCHED;
  private int applicationFrames;

  StackSample(Origins origins) {
    this.origins = origins;
  }

  static StackSample ofPython(Origins origins, String python) {
    StackSample sample = new StackSample(origins);
    sample.isFromPython = true;
    sample.python = python;
    return sample;
  }

  private StackSample(StackSample shorter) {
    origins = shorter.origins;
    frames = shorter.frames;
    isFromConnect = shorter.isFromConnect;
    passedHookedMethod = shorter.passedHookedMethod;
    framesSeen = shorter.framesSeen;
    framesLeft = shorter.framesLeft;
    applicationFrames = shorter.applicationFrames;
  }

  /**
   * The sample after one more frame. Only the class name is free; the rest is asked for if needed.
   */
  StackSample with(String className, Supplier<StackTraceElement> frame) {
    StackSample longer = new StackSample(this);
    longer.isComplete = !longer.take(className, frame);
    return longer;
  }

  /** Returns true if further frames can matter. */
  private boolean take(String className, Supplier<StackTraceElement> frame) {
    if (!passedHookedMethod) {
      passedHookedMethod = className.startsWith("org.apache.spark.sql.");
      return true;
    }
    Role role = origins.of(className).role;
    if (framesSeen++ == 0 && role == Role.SPARK_SQL) {
      // transform calls straight back into Dataset when it is given a method reference.
      isSparksOwn = !frame.get().getMethodName().equals("transform");
      return !isSparksOwn;
    }
    if (role == Role.APPLICATION) {
      if (keep(frame.get()) && applicationFrames++ == 0) {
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
  private void keepLibraryFrame(String className, Supplier<StackTraceElement> frame) {
    boolean isWanted = frames.isEmpty() || !className.startsWith("org.apache.spark.");
    if (isWanted && frames.size() < FRAMES_KEPT) {
      keep(frame.get());
    }
  }

  /** Skips what scalac generates: forwarders without a line or on their target's, and adapters. */
  private boolean keep(StackTraceElement element) {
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
    frames = new ArrayList<>(frames); // shorter samples share the list
    return frames.add(element);
  }

  private static boolean isAdapter(StackTraceElement element) {
    return element.getMethodName().endsWith("$adapted");
  }
}
