// A job is one workgroup's share. Large dispatches are folded into rows to stay within the device's
// limit.

struct Invocation {
    @builtin(workgroup_id) group: vec3u,
    @builtin(num_workgroups) groups: vec3u,
    @builtin(local_invocation_index) lane: u32,
}

fn job_of(invocation: Invocation) -> u32 {
    return invocation.group.y * invocation.groups.x + invocation.group.x;
}

struct Candidates {
    first: u32,
    count: u32,
}

// The records among which a job must be. Copies of one effect then need no search.
fn records_that_may_hold(job: u32, fewest_jobs: u32, most_jobs: u32, count: u32) -> Candidates {
    let first = min(job / most_jobs, count - 1u);
    let last = min(job / fewest_jobs, count - 1u);
    return Candidates(first, last - first + 1u);
}
