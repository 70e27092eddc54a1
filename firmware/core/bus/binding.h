/* The sections of a stored configuration that bind signals to roles.
 *
 * Each function adds one entry to `config`, or fails the reader. A role belongs to the message
 * that was read last, and its fields are made sure to lie within that message.
 */
#ifndef CORNU_BUS_BINDING_H
#define CORNU_BUS_BINDING_H

#include "bus/config.h"
#include "bus/reader.h"

void cornu_take_input_message(cornu_reader *reader, cornu_config *config);
void cornu_take_input(cornu_reader *reader, cornu_config *config);
void cornu_take_pulse_counter(cornu_reader *reader, cornu_config *config);
void cornu_take_output_message(cornu_reader *reader, cornu_config *config);
void cornu_take_output(cornu_reader *reader, cornu_config *config);
void cornu_take_handshake_step(cornu_reader *reader, cornu_config *config);

#endif
