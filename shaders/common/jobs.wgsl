// A job is one workgroup's share. Dispatches are folded into rows and layers to stay within the
// device's limit, so the last few workgroups can be spare.

// It has no `num_workgroups`, which naga gets wrong outside an entry point on DX12.
struct Invocation {
    @builtin(workgroup_id) group: vec3u,
    @builtin(local_invocation_index) lane: u32,
}

// Browsers take all of an `Invocation` to vary by lane, so a test before a barrier needs this one.
fn job_of_group(group: vec3u) -> u32 {
    return (group.z * JOB_ROWS + group.y) * JOB_COLUMNS + group.x;
}

fn job_of(invocation: Invocation) -> u32 {
    return job_of_group(invocation.group);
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
