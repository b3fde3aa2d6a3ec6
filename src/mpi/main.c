/* hadal-mpi: the same commands, with their bands, strips and frames handed to the ranks of an MPI job. */
#include "cli/console.h"
#include "cli/job_options.h"
#include "cli/program.h"

#include <stdlib.h>

#include <mpi.h>

enum { LEADER = 0, TAG_BAND = 1, TAG_OUTCOME, TAG_BYTES, NO_BAND = -1, LONGEST_MESSAGE = 1 << 30 };

static const double NAP_SECONDS = 3e-4;

/* MPI's own errors end the whole job, so its calls need no checks. */
static void share(const Cluster *cluster, void *bytes, size_t count) {
    (void)cluster;
    for (size_t done = 0; done < count; done += LONGEST_MESSAGE) {
        MPI_Request request;
        MPI_Ibcast((char *)bytes + done,
                   (int)(count - done < LONGEST_MESSAGE ? count - done : LONGEST_MESSAGE), MPI_BYTE, LEADER,
                   MPI_COMM_WORLD, &request);
        for (int arrived = 0; MPI_Test(&request, &arrived, MPI_STATUS_IGNORE), !arrived;) nap(NAP_SECONDS);
        MPI_Wait(&request, MPI_STATUS_IGNORE);
    }
}

static void transfer(Bytes bytes, int rank, bool sends) {
    for (size_t done = 0; done < bytes.count; done += LONGEST_MESSAGE) {
        const int count = (int)(bytes.count - done < LONGEST_MESSAGE ? bytes.count - done : LONGEST_MESSAGE);
        if (sends)
            MPI_Send((char *)bytes.start + done, count, MPI_BYTE, rank, TAG_BYTES, MPI_COMM_WORLD);
        else
            MPI_Recv((char *)bytes.start + done, count, MPI_BYTE, rank, TAG_BYTES, MPI_COMM_WORLD,
                     MPI_STATUS_IGNORE);
    }
}

/* Gives the sender, or -1 if the monitor stopped. It sleeps where MPI would spin, so that the leader needs no
 * core. */
static int await_message(int tag, Monitor *monitor) {
    for (MPI_Status status; monitor_advance(monitor, 0); nap(NAP_SECONDS)) {
        int waiting;
        MPI_Iprobe(MPI_ANY_SOURCE, tag, MPI_COMM_WORLD, &waiting, &status);
        if (waiting) return status.MPI_SOURCE;
    }
    return -1;
}

static bool follow(const Pipeline *pipeline, Monitor *monitor, Error *error) {
    while (await_message(TAG_BAND, monitor) >= 0) {
        int64_t band;
        MPI_Recv(&band, 1, MPI_INT64_T, LEADER, TAG_BAND, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        if (band == NO_BAND) return true;
        Pipeline one = *pipeline;
        one.first_band = band;
        one.bands = band + 1;
        one.emit = NULL;
        one.is_wanted = one.is_stored = NULL;
        Error outcome = {HADAL_OK, ""};
        Monitor within = monitor_within(monitor);
        const bool ok = pipeline_run(&one, &within, &outcome);
        MPI_Send(&outcome, sizeof outcome, MPI_BYTE, LEADER, TAG_OUTCOME, MPI_COMM_WORLD);
        if (!ok) continue;
        Bytes bytes = pipeline->bytes_of(pipeline->context, band);
        transfer((Bytes){&bytes.count, sizeof bytes.count}, LEADER, true);
        transfer(bytes, LEADER, true);
    }
    return monitor_check(monitor, error);
}

typedef struct {
    const Cluster *cluster;
    const Pipeline *pipeline;
    int64_t *band_of_rank; /* NO_BAND while it is idle */
    int64_t next, emitted;
} Dealer;

static void deal(Dealer *dealer) {
    const Pipeline *pipeline = dealer->pipeline;
    for (int rank = 1; dealer->next < pipeline->bands && dealer->next < dealer->emitted + pipeline->slots;
         dealer->next++) {
        if (!pipeline_makes(pipeline, dealer->next)) continue;
        while (rank < dealer->cluster->processes && dealer->band_of_rank[rank] != NO_BAND) rank++;
        if (rank == dealer->cluster->processes) return;
        dealer->band_of_rank[rank] = dealer->next;
        MPI_Send(&dealer->next, 1, MPI_INT64_T, rank, TAG_BAND, MPI_COMM_WORLD);
    }
}

static bool is_ready(const Dealer *dealer) {
    for (int rank = 1; rank < dealer->cluster->processes; rank++)
        if (dealer->band_of_rank[rank] == dealer->emitted) return false;
    return dealer->emitted < dealer->next;
}

static bool collect(Dealer *dealer, Monitor *monitor, Error *error) {
    const Pipeline *pipeline = dealer->pipeline;
    const int rank = await_message(TAG_OUTCOME, monitor);
    if (rank < 0) return monitor_check(monitor, error);
    MPI_Recv(error, sizeof *error, MPI_BYTE, rank, TAG_OUTCOME, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    if (error->status != HADAL_OK) return fail_within(error, "rank %d", rank);
    const int64_t band = dealer->band_of_rank[rank];
    size_t count = 0;
    transfer((Bytes){&count, sizeof count}, rank, false);
    if (pipeline->resize && !pipeline->resize(pipeline->context, band, count))
        return fail_memory(error, "the work of a rank");
    transfer(pipeline->bytes_of(pipeline->context, band), rank, false);
    dealer->band_of_rank[rank] = NO_BAND;
    (void)monitor_advance(monitor, pipeline->parts * pipeline_part_units(pipeline));
    return true;
}

static bool lead(const Cluster *cluster, const Pipeline *pipeline, Monitor *monitor, Error *error) {
    Dealer dealer = {cluster, pipeline, malloc((size_t)cluster->processes * sizeof(int64_t)), 0, 0};
    if (!dealer.band_of_rank) return fail_memory(error, "the ranks");
    for (int rank = 0; rank < cluster->processes; rank++) dealer.band_of_rank[rank] = NO_BAND;
    bool ok = true;
    while (ok && dealer.emitted < pipeline->bands) {
        deal(&dealer);
        ok = is_ready(&dealer) ? pipeline_emit(pipeline, dealer.emitted++, error)
                               : collect(&dealer, monitor, error);
    }
    for (int rank = 1; ok && rank < cluster->processes; rank++)
        MPI_Send(&dealer.band_of_rank[rank], 1, MPI_INT64_T, rank, TAG_BAND, MPI_COMM_WORLD);
    free(dealer.band_of_rank);
    return ok;
}

static bool run(const Cluster *cluster, const Pipeline *pipeline, Monitor *monitor, Error *error) {
    return cluster->leads ? lead(cluster, pipeline, monitor, error) : follow(pipeline, monitor, error);
}

int main(int count, char **words) {
    int threading, rank, ranks;
    MPI_Init_thread(&count, &words, MPI_THREAD_FUNNELED, &threading);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    static Cluster cluster = {.run = run, .share = share};
    cluster.leads = rank == LEADER;
    cluster.processes = ranks;
    if (ranks > 1) program_cluster = &cluster;
    if (!cluster.leads) console_hush();
    const int status = program_main(count, words, cluster.leads);
    /* The other ranks might wait for ever for one that has failed. Bad input is the leader's to report first.
     */
    if (status == HADAL_BAD_INPUT && !cluster.leads) nap(2);
    if (status != HADAL_OK) MPI_Abort(MPI_COMM_WORLD, status);
    MPI_Finalize();
    return status;
}
