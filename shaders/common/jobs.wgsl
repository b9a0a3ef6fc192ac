// A job is one workgroup's share. Large dispatches are folded into rows to stay within the device's limit.

struct Invocation {
    @builtin(workgroup_id) group: vec3u,
    @builtin(num_workgroups) groups: vec3u,
    @builtin(local_invocation_index) lane: u32,
}

fn job_of(invocation: Invocation) -> u32 {
    return invocation.group.y * invocation.groups.x + invocation.group.x;
}

// The first and the number of the records among which a job must be, given the fewest and most jobs in each.
// Copies of one effect then need no search.
fn records_that_may_hold(job: u32, jobs_each: vec2u, count: u32) -> vec2u {
    let ends = min(job / jobs_each.yx, vec2(count - 1u));
    return vec2(ends.x, ends.y - ends.x + 1u);
}
