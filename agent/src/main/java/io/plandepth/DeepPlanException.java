package io.plandepth;

/** Thrown under {@code mode=fail} by the call that crosses a limit. Its message is the warning. */
public final class DeepPlanException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public DeepPlanException(String warning) {
    super(warning);
  }
}
