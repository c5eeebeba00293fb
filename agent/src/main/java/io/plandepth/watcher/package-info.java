/** One observed call: options, re-entrancy, fault containment, then measuring and reporting. */
@NullMarked
package io.plandepth.watcher;

import org.jspecify.annotations.NullMarked;
