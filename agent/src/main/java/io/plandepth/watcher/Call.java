package io.plandepth.watcher;

import io.plandepth.site.StackSample;
import org.jspecify.annotations.Nullable;

/** A user's call into Spark that has begun. */
final class Call {
  final String operation;
  final Object receiver;

  /** The other frame of a join, a union or the like. */
  final @Nullable Object argument;

  /** Set if the stack was read as the call began. */
  final @Nullable StackSample caller;

  final long startNanos = System.nanoTime();

  Call(String operation, Object receiver, @Nullable Object argument, @Nullable StackSample caller) {
    this.operation = operation;
    this.receiver = receiver;
    this.argument = argument;
    this.caller = caller;
  }
}
