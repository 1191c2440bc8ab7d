// A FIFO of four bytes, with a bug to find:
//
//     stabcert prove fifo.sv --top fifo --least --vcd fifo.vcd
//
// To repair it, see the line marked BUG.
module fifo (
    input  logic       clk,
    input  logic       push,
    input  logic       pop,
    input  logic [7:0] data_in,
    output logic [7:0] data_out,
    output logic       empty,
    output logic       full
);
  logic [7:0] slots[4];
  logic [1:0] head = 0, tail = 0;
  logic [2:0] count = 0;

  assign empty = count == 0;
  assign full = count == 4;
  assign data_out = slots[tail];

  always_ff @(posedge clk) begin
    if (push) begin
      slots[head] <= data_in;
      head <= head + 1;
    end
    if (pop) tail <= tail + 1;
    if (push) count <= count + 1;  // BUG: the condition should be `push && !pop`.
    else if (pop && !push) count <= count - 1;
  end

  always_comb begin
    assume (!(push && full));
    assume (!(pop && empty));
    never_overfull : assert (count <= 4);
    count_is_distance : assert (count[1:0] == head - tail);
  end
endmodule
