#include "supervisor/ecu_state.h"

void cornu_provide_workspace(cornu_ecu *ecu, void *workspace, size_t bytes)
{
    if ((ecu != NULL) && (workspace != NULL) && (((uintptr_t)workspace % 8U) == 0U)) {
        ecu->resources.workspace = workspace;
        ecu->resources.workspace_bytes = bytes;
    }
}
