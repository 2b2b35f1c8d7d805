<!-- PureHDF makes these generic methods by reflection, which the ahead-of-time compiler cannot see. There is one for each
     element type that the HDF5 readers ask for. Parquet.Net makes the nullable form of each column's type. -->
<Directives>
  <Application>
    <Assembly Name="PureHDF">
      <Type Name="PureHDF.VOL.Native.DatatypeMessage">
        <Method Name="GetDecodeInfoForUnmanagedMemory" Dynamic="Required"><GenericArgument Name="System.Double" /></Method>
        <Method Name="GetDecodeInfoForUnmanagedMemory" Dynamic="Required"><GenericArgument Name="System.Single" /></Method>
        <Method Name="GetDecodeInfoForUnmanagedMemory" Dynamic="Required"><GenericArgument Name="System.Half" /></Method>
        <Method Name="GetDecodeInfoForUnmanagedMemory" Dynamic="Required"><GenericArgument Name="System.SByte" /></Method>
        <Method Name="GetDecodeInfoForUnmanagedMemory" Dynamic="Required"><GenericArgument Name="System.Int16" /></Method>
        <Method Name="GetDecodeInfoForUnmanagedMemory" Dynamic="Required"><GenericArgument Name="System.Int32" /></Method>
        <Method Name="GetDecodeInfoForUnmanagedMemory" Dynamic="Required"><GenericArgument Name="System.Int64" /></Method>
        <Method Name="GetDecodeInfoForUnmanagedMemory" Dynamic="Required"><GenericArgument Name="System.Byte" /></Method>
        <Method Name="GetDecodeInfoForUnmanagedMemory" Dynamic="Required"><GenericArgument Name="System.UInt16" /></Method>
        <Method Name="GetDecodeInfoForUnmanagedMemory" Dynamic="Required"><GenericArgument Name="System.UInt32" /></Method>
        <Method Name="GetDecodeInfoForUnmanagedMemory" Dynamic="Required"><GenericArgument Name="System.UInt64" /></Method>
      </Type>
      <Type Name="PureHDF.VOL.Native.NativeAttribute">
        <Method Name="ReadCoreLevel1_generic" Dynamic="Required"><GenericArgument Name="System.Int32" /><GenericArgument Name="System.Int32" /></Method>
        <Method Name="ReadCoreLevel1_generic" Dynamic="Required"><GenericArgument Name="System.Int64" /><GenericArgument Name="System.Int64" /></Method>
        <Method Name="ReadCoreLevel1_generic" Dynamic="Required"><GenericArgument Name="System.Double" /><GenericArgument Name="System.Double" /></Method>
        <Method Name="ReadCoreLevel1_generic" Dynamic="Required"><GenericArgument Name="System.Single" /><GenericArgument Name="System.Single" /></Method>
        <Method Name="ReadCoreLevel1_generic" Dynamic="Required"><GenericArgument Name="System.String" /><GenericArgument Name="System.String" /></Method>
      </Type>
      <Type Name="PureHDF.VOL.Native.NativeAttribute+ReaderDelegate`1[[System.Int32]]" Dynamic="Required All" />
      <Type Name="PureHDF.VOL.Native.NativeAttribute+ReaderDelegate`1[[System.Int64]]" Dynamic="Required All" />
      <Type Name="PureHDF.VOL.Native.NativeAttribute+ReaderDelegate`1[[System.Double]]" Dynamic="Required All" />
      <Type Name="PureHDF.VOL.Native.NativeAttribute+ReaderDelegate`1[[System.Single]]" Dynamic="Required All" />
      <Type Name="PureHDF.VOL.Native.NativeAttribute+ReaderDelegate`1[[System.String]]" Dynamic="Required All" />
    </Assembly>
    <Assembly Name="System.Private.CoreLib">
      <Type Name="System.Nullable`1[[System.Boolean]]" Dynamic="Required All" />
      <Type Name="System.Nullable`1[[System.Byte]]" Dynamic="Required All" />
      <Type Name="System.Nullable`1[[System.SByte]]" Dynamic="Required All" />
      <Type Name="System.Nullable`1[[System.Int16]]" Dynamic="Required All" />
      <Type Name="System.Nullable`1[[System.UInt16]]" Dynamic="Required All" />
      <Type Name="System.Nullable`1[[System.Int32]]" Dynamic="Required All" />
      <Type Name="System.Nullable`1[[System.UInt32]]" Dynamic="Required All" />
      <Type Name="System.Nullable`1[[System.Int64]]" Dynamic="Required All" />
      <Type Name="System.Nullable`1[[System.UInt64]]" Dynamic="Required All" />
      <Type Name="System.Nullable`1[[System.Half]]" Dynamic="Required All" />
      <Type Name="System.Nullable`1[[System.Single]]" Dynamic="Required All" />
      <Type Name="System.Nullable`1[[System.Double]]" Dynamic="Required All" />
      <Type Name="System.Nullable`1[[System.Decimal]]" Dynamic="Required All" />
      <Type Name="System.Nullable`1[[System.DateTime]]" Dynamic="Required All" />
      <Type Name="System.Nullable`1[[System.DateOnly]]" Dynamic="Required All" />
      <Type Name="System.Nullable`1[[System.TimeSpan]]" Dynamic="Required All" />
      <Type Name="System.Nullable`1[[System.TimeOnly]]" Dynamic="Required All" />
      <Type Name="System.Nullable`1[[System.Guid]]" Dynamic="Required All" />
      <Type Name="System.Nullable`1[[System.ReadOnlyMemory`1[[System.Char]]]]" Dynamic="Required All" />
      <Type Name="System.Nullable`1[[System.ReadOnlyMemory`1[[System.Byte]]]]" Dynamic="Required All" />
      <Type Name="System.Runtime.CompilerServices.RuntimeHelpers">
        <Method Name="IsReferenceOrContainsReferences" Dynamic="Required"><GenericArgument Name="System.Double" /></Method>
        <Method Name="IsReferenceOrContainsReferences" Dynamic="Required"><GenericArgument Name="System.Single" /></Method>
        <Method Name="IsReferenceOrContainsReferences" Dynamic="Required"><GenericArgument Name="System.Half" /></Method>
        <Method Name="IsReferenceOrContainsReferences" Dynamic="Required"><GenericArgument Name="System.SByte" /></Method>
        <Method Name="IsReferenceOrContainsReferences" Dynamic="Required"><GenericArgument Name="System.Int16" /></Method>
        <Method Name="IsReferenceOrContainsReferences" Dynamic="Required"><GenericArgument Name="System.Int32" /></Method>
        <Method Name="IsReferenceOrContainsReferences" Dynamic="Required"><GenericArgument Name="System.Int64" /></Method>
        <Method Name="IsReferenceOrContainsReferences" Dynamic="Required"><GenericArgument Name="System.Byte" /></Method>
        <Method Name="IsReferenceOrContainsReferences" Dynamic="Required"><GenericArgument Name="System.UInt16" /></Method>
        <Method Name="IsReferenceOrContainsReferences" Dynamic="Required"><GenericArgument Name="System.UInt32" /></Method>
        <Method Name="IsReferenceOrContainsReferences" Dynamic="Required"><GenericArgument Name="System.UInt64" /></Method>
        <Method Name="IsReferenceOrContainsReferences" Dynamic="Required"><GenericArgument Name="System.String" /></Method>
      </Type>
    </Assembly>
  </Application>
</Directives>
