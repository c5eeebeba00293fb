/** Limits, blame, the fix and de-duplication. */
@NullMarked
package io.plandepth.finding;

import org.jspecify.annotations.NullMarked;
