/** Concurrent tables whose size has a bound. */
@NullMarked
package io.plandepth.table;

import org.jspecify.annotations.NullMarked;
