// The options and engines of fio that job.ts does not read: those that leave the load as it is, and those that we refuse.

const words = (text: string): string[] => text.trim().split(/\s+/);

/** Other spellings, and the name that each stands for. */
export const ALIASES: ReadonlyMap<string, string> = new Map(
  words(`
    readwrite=rw blocksize=bs blocksize_range=bsrange blocksize_unaligned=bs_unaligned blockalign=ba io_limit=io_size
    fileoffset=offset nr_files=nrfiles timeout=runtime wait_for_previous=stonewall fill_fs=fill_device ss=steadystate
    ss_dur=steadystate_duration ss_ramp=steadystate_ramp_time iodepth_batch_submit=iodepth_batch iomem=mem
    iodepth_batch_complete=iodepth_batch_complete_min iomem_align=mem_align ratemin=rate_min ratecycle=rate_cycle
    disable_bw=disable_bw_measurement threads=thread
  `).map((pair) => pair.split("=") as [string, string]),
);

/** They are about the host, the data's content, reports, or an option that is refused when it is on. */
export const HARMLESS: ReadonlySet<string> = new Set(
  words(`
    description thread new_group group_reporting stats unified_rw_reporting unit_base kb_base significant_figures
    clat_percentiles lat_percentiles slat_percentiles percentile_list disk_util gtod_reduce gtod_cpu clocksource
    disable_lat disable_clat disable_slat disable_bw_measurement block_error_percentiles
    write_iolog write_bw_log write_lat_log write_iops_log write_hist_log per_job_logs bwavgtime iopsavgtime log_entries
    log_avg_msec log_hist_msec log_hist_coarseness log_max_value log_window_value log_offset log_prio log_issue_time
    log_compression log_compression_cpus log_store_compressed log_unix_epoch log_alternate_epoch
    log_alternate_epoch_clock_id job_start_clock_id
    exec_prerun exec_postrun ioscheduler nice prio prioclass priohint cpumask cpus_allowed cpus_allowed_policy
    numa_cpu_nodes numa_mem_policy cgroup cgroup_nodelete cgroup_weight uid gid mem mem_align lockmem hugepage-size
    continue_on_error ignore_error error_dump exitall_on_error exit_what max_latency rate_min rate_iops_min rate_cycle
    unique_filename lockfile openfiles fallocate fadvise_hint invalidate overwrite atomic write_hint unlink
    unlink_each_loop create_serialize create_fsync create_on_open allow_file_create allow_mounted_write
    zero_buffers refill_buffers scramble_buffers buffer_pattern buffer_compress_percentage buffer_compress_chunk
    dedupe_percentage dedupe_mode dedupe_working_set_percentage dedupe_global
    allrandrepeat softrandommap thinktime_spin thinktime_blocks_type read_iolog_chunked io_submit_mode
    iodepth_batch iodepth_batch_complete_max
    verify_interval verify_offset verify_pattern verify_fatal verify_dump verify_async verify_async_cpus
    verify_backlog_batch experimental_verify verify_state_load verify_state_save trim_verify_zero trim_backlog
    trim_backlog_batch latency_window latency_percentile latency_run steadystate_duration steadystate_ramp_time
    steadystate_check_interval flow_id flow_sleep merge_blktrace_scalars merge_blktrace_iters
    zonecapacity read_beyond_wp max_open_zones job_max_open_zones ignore_zone_limits zone_reset_threshold
    zone_reset_frequency
    userspace_reap nowait hipri hipri_percentage fixedbufs registerfiles sqthread_poll sqthread_poll_cpu nonvectored
    uncached force_async cmd_type cmdprio cmdprio_class cmdprio_hint cmdprio_percentage cmdprio_bssplit thp uri
  `),
);

const LEAVE_OUT = "Leave it out";
const NO_ZONES = "The drive has no zones, so leave it out";

/** Each shapes the load in a way that is not simulated, unless it has one of the values that turn it off. */
export const REFUSED: ReadonlyMap<string, { remedy: string; off: readonly string[] }> = new Map(
  (
    [
      ["wait_for", "Order the jobs with stonewall", ""],
      ["opendir", "Name the files in filename", ""],
      ["profile", "Write its jobs out", ""],
      ["fill_device", "Give size=100% and a filename", "0"],
      ["file_append", "Give an offset", "0"],
      ["steadystate", "End the job by runtime alone, and use --set device.age=steady", ""],
      ["latency_target", "Run the job at several values of iodepth", "0"],
      ["flow", "Give each job a rate_iops", "0"],
      ["sync_file_range write_barrier fsync_on_close", "Use fsync or end_fsync", "0"],
      ["trim_percentage", "Add a job with rw=randtrim", "0"],
      ["verify_only verify_backlog pre_read", "Add a job that reads", "0"],
      ["merge_blktrace_file", "Give each trace a job", ""],
      ["zonemode", NO_ZONES, "none"],
      ["zonesize zonerange zoneskip zone_append", NO_ZONES, "0"],
      ["fdp fdp_pli fdp_pli_select plids plid_select", "Use --set placement.handleBy=address", "0"],
      ["dataplacement", "Use --set placement.handleBy=address", "none"],
      ["iodepth_batch_complete_min", "Leave it out, so that a request is replaced as soon as it ends", "0 1"],
      ["thinktime_blocks replay_scale num_range", LEAVE_OUT, "1"],
      ["rw_sequencer", LEAVE_OUT, "sequential"],
      ["sg_write_mode", LEAVE_OUT, "write"],
      ["iodepth_low serialize_overlap thinktime_iotime rate_ignore_thinktime create_only", LEAVE_OUT, "0"],
      ["bs_unaligned bs_is_seq_rand replay_align replay_skip readfua stream_id", LEAVE_OUT, "0"],
    ] as const
  ).flatMap(([names, remedy, off]) =>
    words(names).map((name) => [name, { remedy, off: off === "" ? [] : words(off) }] as const),
  ),
);

export const SYNCHRONOUS_ENGINES = words("psync sync vsync pvsync pvsync2 mmap splice");
/** Without direct=1 these go through the page cache, as the synchronous ones do. */
export const QUEUED_ENGINES = words("libaio io_uring posixaio windowsaio solarisaio");
export const UNCACHED_ENGINES = words("null io_uring_cmd sg nbd libiscsi libblkio xnvme spdk spdk_bdev");
