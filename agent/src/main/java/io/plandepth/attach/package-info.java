/** Loads the jar into a running JVM, and the command line that does so. */
@NullMarked
package io.plandepth.attach;

import org.jspecify.annotations.NullMarked;
