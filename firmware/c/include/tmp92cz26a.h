/* The registers and interrupt sources of the chip, as `tlcs900 export h` writes them. A build follows the project's corrections. */
#include "tmp92cz26a.generated.h"
