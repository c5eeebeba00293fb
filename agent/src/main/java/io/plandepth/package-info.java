/** The public API. */
@NullMarked
package io.plandepth;

import org.jspecify.annotations.NullMarked;
