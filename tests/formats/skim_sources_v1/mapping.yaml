weight: w
sum_of_weights: SumW
cross_section_pb: xsec
