package io.plandepth.watcher;

import org.jspecify.annotations.Nullable;

/** A user's call into Spark that has begun. */
final class Call {
  final String operation;
  final Object receiver;

  /** The first argument, which is where every two-frame operation has its other frame. */
  final @Nullable Object argument;

  final long startNanos = System.nanoTime();

  Call(String operation, Object receiver, @Nullable Object argument) {
    this.operation = operation;
    this.receiver = receiver;
    this.argument = argument;
  }
}
