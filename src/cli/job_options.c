#include "cli/job_options.h"

const Cluster *program_cluster;
