/** Starts the agent and weaves its calls into Spark's classes. */
@NullMarked
package io.plandepth.hook;

import org.jspecify.annotations.NullMarked;
