// The NACA 0012 on few cells, which follow its shape and know nothing of the flow.
DefineConstant[ size = 0.05, shock = 1, growth = 0.6 ];

Include "naca0012.geo";
