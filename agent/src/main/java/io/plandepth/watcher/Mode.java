package io.plandepth.watcher;

/** What a crossed limit leads to. */
enum Mode {
  WARN,
  FAIL,
  OFF
}
