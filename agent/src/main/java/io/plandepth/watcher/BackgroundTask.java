package io.plandepth.watcher;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;

/** Runs one task off the calling thread. A burst of requests makes one run. */
final class BackgroundTask {
  private static final long DELAY_MILLIS = 300;
  private static final long MAX_WAIT_SECONDS = 10;

  private final Runnable task;
  private final AtomicBoolean requested = new AtomicBoolean();
  private final ScheduledThreadPoolExecutor executor =
      new ScheduledThreadPoolExecutor(1, BackgroundTask::newThread);

  BackgroundTask(Runnable task) {
    this.task = task;
    // An idle thread ends, and so lets go of the class loader and session that it inherited.
    executor.setKeepAliveTime(DELAY_MILLIS, MILLISECONDS);
    executor.allowCoreThreadTimeOut(true);
  }

  void runSoon() {
    if (!requested.get() && !requested.getAndSet(true)) {
      Future<?> unused = executor.schedule(this::run, DELAY_MILLIS, MILLISECONDS);
    }
  }

  /** Waits a bounded time, so that a hung file system cannot hold up the driver's exit. */
  void runAndWait() throws ExecutionException {
    try {
      executor.submit(this::run).get(MAX_WAIT_SECONDS, SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } catch (TimeoutException e) {
      Log.warnOnce("The report was not written in " + MAX_WAIT_SECONDS + " s; not waiting for it.");
    }
  }

  private void run() {
    requested.set(false);
    try {
      task.run();
    } catch (Throwable failure) {
      Failures.record(failure);
    }
  }

  private static Thread newThread(Runnable work) {
    Thread thread = new Thread(work, "plandepth-report");
    thread.setDaemon(true);
    return thread;
  }
}
