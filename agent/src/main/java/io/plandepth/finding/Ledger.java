package io.plandepth.finding;

import static java.util.stream.Collectors.toSet;

import io.plandepth.lineage.CallSite;
import io.plandepth.lineage.Change;
import io.plandepth.lineage.Step;
import io.plandepth.table.CappedTable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/** What all calls from each place have added up to, in any lineage. */
public final class Ledger {
  private static final int MAX_ACCOUNTS = 10_000;

  /** The calls of one operation from one stack. */
  public static final class Account {
    public final CallSite site;
    private final LongAdder nanos = new LongAdder();
    private final Habits habits = new Habits();
    private volatile boolean hasChangedNothing;

    private Account(CallSite site) {
      this.site = site;
    }

    public long nanos() {
      return nanos.sum();
    }
  }

  // The table of call sites has the same cap, and tells the user of it.
  private final CappedTable<Object, Account> accounts = new CappedTable<>(MAX_ACCOUNTS, () -> {});

  private final LongAdder calls = new LongAdder();

  /**
   * Counts one call.
   *
   * @param step null if the call returned the plan that it was given
   */
  public void add(CallSite site, @Nullable Step step, long nanos) {
    calls.increment();
    Account account = accountOf(site);
    if (account != null) {
      account.nanos.add(nanos);
      if (step == null || step.change.kind == Change.Kind.NOTHING) {
        account.hasChangedNothing = true;
      } else {
        account.habits.add(step);
      }
    }
  }

  /** For time that is in no call's step. */
  public void addTime(CallSite site, long nanos) {
    Account account = accountOf(site);
    if (account != null) {
      account.nanos.add(nanos);
    }
  }

  private @Nullable Account accountOf(CallSite site) {
    Account account = accounts.get(site.route);
    return account != null ? account : accounts.addIfAbsent(site.route, new Account(site));
  }

  /** True if a call from here may have named a column that was absent. No lineage shows which. */
  public boolean mayHaveChangedNothing(CallSite site) {
    Account account = accounts.get(site.route);
    return account == null || account.hasChangedNothing;
  }

  /** True if the sites of these calls have also made others, which are harder to merge. */
  public boolean hasHarderCallsThan(List<Step> checked) {
    Map<Object, Habits> byRoute = new HashMap<>();
    checked.forEach(step -> byRoute.computeIfAbsent(step.site.route, k -> new Habits()).add(step));
    Set<CallSite> sites = checked.stream().map(step -> step.site).collect(toSet());
    for (Map.Entry<Object, Habits> known : byRoute.entrySet()) {
      Account account = accounts.get(known.getKey());
      if (account != null && account.habits.goBeyond(known.getValue(), sites)) {
        return true;
      }
    }
    return false;
  }

  public long calls() {
    return calls.sum();
  }

  public List<Account> accounts() {
    return accounts.values();
  }
}
