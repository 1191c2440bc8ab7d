// A round-robin arbiter for three clients, with a bug to find:
//
//     stabcert prove arbiter.sv --top arbiter --least
//
// To repair it, see the line marked BUG.
module arbiter (
    input  logic       clk,
    input  logic [2:0] request,
    output logic [2:0] grant
);
  // The client that comes first in this cycle.
  logic [1:0] first = 0;

  always_comb
    case (first)
      0: grant = request[0] ? 3'b001 : request[1] ? 3'b010 : request & 3'b100;
      1: grant = request[1] ? 3'b010 : request[2] ? 3'b100 : request & 3'b001;
      default: grant = request[2] ? 3'b100 : request[0] ? 3'b001 : request & 3'b010;
    endcase

  always_ff @(posedge clk)
    if (grant[0]) first <= 1;
    else if (grant[1]) first <= 0;  // BUG: the turn should pass to 2.
    else if (grant[2]) first <= 0;

  // For how many cycles the last client has been kept waiting.
  logic [1:0] waited = 0;
  always_ff @(posedge clk) waited <= request[2] && !grant[2] ? waited + 1 : 0;

  always_comb begin
    // A client that waits does not give up.
    if (waited != 0) assume (request[2]);
    at_most_one : assert ((grant & (grant - 3'd1)) == 0);
    only_on_request : assert ((grant & ~request) == 0);
    served_in_time : assert (waited <= 2);
  end
endmodule
